"""A manager imposes, amends and lifts restrictions on a section's page and on the map."""

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, point, section, track
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until

STATION_TRACK = '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="3"/></OPTrack>'


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@pytest.fixture
def railway(page, sign_in):
    name, a, b = new_name(), new_name(), new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    ends = point(a, at=(44.0, -8.0), inside=STATION_TRACK), point(b, at=(44.085, -8.0), km=10)
    publish(manager.client, name, dataset(*ends, section(a, b, track("1"), track("2"))))
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", {"timezoneId": "Europe/Prague"})
    page.on("dialog", lambda question: question.accept())
    return manager.client, name, a, b


def test_a_closure_is_imposed_in_local_time_amended_and_lifted(page, railway, assert_accessible):
    client, name, a, b = railway
    page.goto(f"/section?line=1&start={a}&end={b}&tab=timeline")
    press(page, "Impose a restriction")
    page.get_by_label("Kind").select_option("closure")
    page.get_by_label("From km").fill("99")
    page.get_by_label("Covers").select_option("some")
    page.get_by_label("Track 2").check()
    page.get_by_label("Starts").fill("2099-07-01T00:30")
    page.locator("input[type=datetime-local]").last.fill("2099-07-01T04:15")
    page.get_by_label("Your reference").fill("night")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("has no km 99.000")
    page.get_by_label("From km").fill("2")
    page.keyboard.press("Enter")
    listed = page.get_by_role("region", name="Speed restrictions")
    expect(listed).to_contain_text("From 1 Jul 2099, 00:30 CEST until 1 Jul 2099, 04:15 CEST")
    stored = client.get(f"/datasets/{name}/speed-restrictions/night").json()
    assert (stored["starts_at"], stored["tracks"], stored["length_m"]) == (
        "2099-06-30T22:30:00Z",
        ["2"],
        8000,
    )

    press(page, "Amend night")
    page.get_by_label("Kind").select_option("speed")
    page.get_by_label("Speed in km/h").fill("30")
    press(page, "Amend it")
    expect(listed).to_contain_text("30 km/h")
    expect(listed).to_contain_text("00:30 CEST")
    press(page, "Lift night")
    expect(page.locator(".element-timeline > li .badge:first-child").first).to_have_text("Restriction lifted")
    expect(page.locator(".element-timeline")).to_contain_text("Closure imposed")
    expect(listed.get_by_role("listitem")).to_have_count(0)


@pytest.mark.long
def test_a_station_track_is_closed_on_the_map_and_found_by_its_sign(page, railway, assert_accessible):
    _, name, a, _ = railway
    page.goto(f"/?dataset={name}&point={a}&at=11,44,-8")
    press(page, "Impose a restriction")
    page.get_by_label("Kind").select_option("closure")
    page.get_by_label("Covers").select_option("some")
    page.get_by_label("Track 3").check()
    press(page, "Impose it")
    card = page.get_by_role("region", name="Details")
    expect(card).to_contain_text(f"Point {a}, track 3")
    assert_accessible(page)

    card.get_by_role("button", name="Close", exact=True).click()
    box = page.locator(".base-map canvas").bounding_box()

    def is_pointed_at():
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 + 1)
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return page.locator(".map-hint", has_text="Closed, track 3, in force").is_visible()

    wait_until(is_pointed_at)
    page.get_by_text("Speed restrictions and closures (1)").click()
    page.get_by_role("button", name=f"Closed Station {a}").click()
    expect(card).to_contain_text("In force")
    page.goto(f"/datasets/{name}?tab=restrictions")
    expect(page.get_by_role("link", name=f"Station {a}")).to_be_visible()
