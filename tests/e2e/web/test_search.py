"""Finding infrastructure, and reading the page of a point or a section."""

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, update

MARKUP = "<b>Žluťany</b>"


def station_track(number):
    return (
        f'<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="{number}"/>'
        f"{parameter('ITP_NomGauge', 30, tag='OPTrackParameter')}</OPTrack>"
    )


@pytest.fixture(scope="module")
def network(register):
    """A station of 100 tracks, a fast section on which a restriction is announced, and a slow one."""
    name, big, middle, last = (new_name() for _ in range(4))
    gauge = parameter("ITP_NomGauge", 30)
    absent = parameter("IPP_TempRange", applicable="N"), parameter("IPP_MaxAltitude", applicable="NYA")
    file = dataset(
        point(big, MARKUP, inside="".join(map(station_track, range(1, 101)))),
        point(middle, "Middleton", at=(50.085, 14.0), km=10),
        point(last, "Lastbury", at=(50.17, 14.0), km=20),
        section(big, middle, track("1", gauge, *absent, speed=160), track("2", gauge, speed=120)),
        section(middle, last, track(speed=60)),
    )
    publish(register.admin, name, file)
    announced = update(register.admin, name, speed_change(big, middle, 40), effective_from="2090-03-01")
    assert announced["status"] == "published"
    return name, big, middle


def test_a_user_builds_a_filter_then_exports_and_seals_the_result(page, network, sign_in, assert_accessible):
    sign_in("railway_undertaking")
    page.goto(f"/search?in=sections&dataset={network[0]}")
    expect(page.get_by_role("heading", name="2 sections of line")).to_be_visible()
    chooser = page.get_by_role("combobox", name="Filter by a parameter")
    chooser.fill("maximum permitted speed")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("1.1.1.1.2.5")
    chooser.press("Enter")
    page.get_by_label("Value (km/h)").fill("150")
    page.get_by_role("button", name="Add filter").click()
    page.reload()

    expect(page.get_by_role("link", name="speed is at least 150 km/h")).to_be_visible()
    expect(page.get_by_role("row", name=f"{MARKUP} – Middleton")).to_contain_text("160 km/h")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    exported = download.value.path().read_text()
    assert "Middleton" in exported
    assert "Lastbury" not in exported
    page.get_by_role("button", name="Seal this result").click()
    expect(page.get_by_role("link", name="Sealed PDF")).to_be_visible()


@pytest.mark.long
def test_a_suggestion_leads_by_keyboard_to_a_large_station(page, network):
    page.goto("/search")
    box = page.get_by_role("combobox", name="Search")
    box.fill(network[1])
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(MARKUP)
    box.press("ArrowDown")
    box.press("Enter")

    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.get_by_role("link", name="To Middleton")).to_be_visible()
    page.get_by_role("button", name="Show all 100").click()
    page.get_by_role("button", name="Track 100").click()
    expect(page.get_by_role("table", name="Track 100")).to_contain_text("1435")
    expect(page.get_by_role("button", name="Edit")).to_have_count(0)


def test_a_section_shows_its_tracks_side_by_side_and_what_is_announced(page, network, assert_accessible):
    address = f"/section?line=1&start={network[1]}&end={network[2]}"
    page.goto(address)
    tracks = page.get_by_role("table", name="Tracks")
    speeds = tracks.get_by_role("row", name="1.1.1.1.2.5 ").get_by_role("cell")
    expect(speeds).to_have_text(["160 km/h 40 km/h from 1 Mar 2090", "120 km/h"])
    expect(tracks.get_by_role("row", name="Temperature range").get_by_role("cell")).to_have_text(
        ["Not applicable", "Missing"]
    )
    expect(tracks.get_by_role("row", name="Maximum altitude")).to_contain_text("Not yet available")
    page.get_by_label("Missing").uncheck()
    page.get_by_label("Not applicable").uncheck()
    expect(tracks).not_to_contain_text("Temperature range")
    assert_accessible(page)

    page.get_by_label("Parameter names").select_option("cs")
    page.get_by_role("link", name="From 1 Mar 2090", exact=True).click()
    expect(speeds).to_have_text(["40 km/h", "120 km/h"])
    page.goto(f"{address}&find=rychlost")
    expect(tracks.get_by_text("Maximální povolená rychlost", exact=True)).to_have_attribute("lang", "cs")
    expect(tracks).not_to_contain_text("1435")


def test_a_manager_edits_a_value_in_place_and_the_timeline_says_who(page, register, sign_in):
    name, start, end = new_name(), new_name(), new_name()
    publish(
        register.admin, name, dataset(point(start), point(end, at=(50.085, 14.0), km=10), section(start, end))
    )
    sign_in("infrastructure_manager", datasets=[name])
    page.goto(f"/section?line=1&start={start}&end={end}&hide=missing")
    page.get_by_role("button", name="Edit Maximum permitted speed of Track 1").click()
    page.get_by_label("New value").fill("80")
    for step in ("Preview", "Publish", "Done"):
        page.get_by_role("button", name=step).click()

    expect(page.get_by_role("table", name="Tracks")).to_contain_text("80 km/h")
    page.get_by_role("link", name="Timeline").click()
    expect(page.get_by_role("listitem").filter(has_text="Version 2")).to_contain_text("by Organisation")
