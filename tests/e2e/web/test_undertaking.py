import secrets

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.receivers import Receiver
from tests.harness.submitting import publish, speed_change, update

GAUGE, STANDARD, BROAD = "ITP_NomGauge", "30", "40"


def small_line(register):
    """A dataset of its own with one section, so that an update disturbs no other test."""
    name = f"RU{secrets.randbelow(10**6):06}"
    start, end = f"{name}A", f"{name}B"
    points = point(start, "Alder <b>"), point(end, "Birch", at=(50.1, 14.2))
    rails = track("1", parameter(GAUGE, STANDARD))
    publish(register.admin, name, dataset(*points, section(start, end, rails)))
    return name, start, end


def test_the_examples_show_each_verdict_on_the_sample(demo):
    def verdict(vehicle, end):
        asked = {"from": "XA00010", "to": end, "datasets": ["XA"], "vehicle": vehicle}
        return demo.anonymous.post("/route-checks", json=asked).json()["verdict"]

    assert verdict("multi-system-locomotive", "XA00027") == "compatible"
    assert verdict("diesel-railcar", "XA00005") == "restricted"
    assert verdict("broad-gauge-locomotive", "XA00027") == "incompatible"


def test_an_undertaking_plans_checks_and_watches_and_is_alerted_live(
    page, register, sign_in, assert_accessible
):
    name, start, end = small_line(register)
    sign_in("railway_undertaking")
    page.goto(f"/route?from={start}")
    page.get_by_role("combobox", name="To", exact=True).fill(end)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Alder <b> to Birch")).to_be_visible()

    page.get_by_role("combobox", name="Train").select_option("broad-gauge-locomotive")
    blocking = page.get_by_role("region", name="What blocks the train")
    expect(blocking).to_contain_text("The wheelsets do not fit the track gauge.")
    assert_accessible(page)
    page.get_by_role("combobox", name="Train").select_option("diesel-railcar")
    expect(page.get_by_role("status").filter(has_text="Of 45 checks")).to_contain_text("Unknown")

    page.get_by_role("button", name="Watch").click()
    page.get_by_role("button", name="Start watching").click()
    expect(page.get_by_role("heading", name="Verdict history")).to_be_visible()
    page.get_by_role("link", name="Alerts").click()
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
    expect(page.get_by_text("Nothing new")).to_be_visible()

    update(register.admin, name, speed_change(start, end, BROAD, parameter=GAUGE))
    alerts = page.get_by_role("log", name="Alerts")
    expect(alerts).to_contain_text("Alder <b> to Birch: incompatible")
    assert_accessible(page)
    alerts.get_by_role("button", name="Acknowledge").click()
    expect(alerts.get_by_text("New", exact=True)).to_have_count(0)


@pytest.mark.long
def test_a_webhooks_header_is_kept_unseen_and_asked_for_again_at_a_new_address(
    page, register, sign_in, assert_accessible
):
    sign_in("railway_undertaking")
    page.goto("/inbox?tab=subscriptions")
    page.get_by_role("button", name="New subscription").click()
    page.get_by_label("Name", exact=True).fill("Hook")
    page.get_by_label("Tell me of").select_option("route_verdicts")
    value = page.get_by_label("Value of the header")
    with Receiver() as receiver:
        page.get_by_label("Webhook").fill(receiver.url)
        for text in ("X-Api-Key", "open-sesame"):
            page.keyboard.press("Tab")
            page.keyboard.insert_text(text)
        assert_accessible(page)
        page.keyboard.press("Enter")
        page.get_by_role("dialog", name="The webhook's secret").press("Escape")
        expect(page.get_by_role("article")).to_contain_text("with the header X-Api-Key")

        page.get_by_role("button", name="Edit").click()
        expect(value).to_be_empty()
        page.get_by_label("Webhook").fill(f"{receiver.url}/new")
        expect(value).to_have_attribute("required", "")
        page.get_by_label("Webhook").fill(receiver.url)
        page.get_by_role("button", name="Save").click()
        page.get_by_role("button", name="Send a test").click()
        assert receiver.wait_for(1)[0].headers["x-api-key"] == "open-sesame"


def test_a_subscription_brings_an_alert_with_its_changes(page, register, sign_in, assert_accessible):
    name, start, end = small_line(register)
    sign_in("railway_undertaking")
    page.goto("/inbox?tab=subscriptions")
    page.get_by_role("button", name="New subscription").click()
    page.get_by_label("Name", exact=True).fill("Speeds")
    page.get_by_role("combobox", name="Dataset").select_option(name)
    for label, id in (("Section from", start), ("Section to", end)):
        page.get_by_role("combobox", name=label).fill(id)
        page.keyboard.press("Tab")
    for edge, degrees in {"West": "13", "South": "49", "East": "15", "North": "51"}.items():
        page.get_by_role("spinbutton", name=edge).fill(degrees)
    page.keyboard.press("Tab")
    expect(page.get_by_text("Preview: 0 alerts")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("article")).to_contain_text(
        f"Dataset: {name} · Section: Alder <b> – Birch · Area: 13° to 15° east, 49° to 51° north"
    )

    page.get_by_role("link", name="Alerts").click()
    update(register.admin, name, speed_change(start, end, 60))
    page.get_by_role("link", name="All changes").click()
    expect(page.get_by_role("dialog").get_by_role("insertion")).to_have_text("60 km/h")
    expect(page.get_by_role("dialog").get_by_role("link", name="Alder <b> to Birch")).to_be_visible()

    page.goto(f"/datasets/{name}?tab=differences")
    expect(page.get_by_role("link", name="Alder <b> to Birch")).to_be_visible()


def test_a_speed_restriction_shows_on_the_strip_and_among_the_legs(page, register):
    name, start, end = small_line(register)
    terms = {"line": "1", "from_point": start, "to_point": end, "speed_kmh": 30, "note": "Weak <b>culvert"}
    request = register.admin.post(f"/datasets/{name}/speed-restrictions", json=terms).json()
    decision = register.admin.get(f"/speed-restriction-requests/{request['id']}", params={"wait": 60}).json()
    assert decision["status"] == "published"
    page.goto(f"/route?from={start}&to={end}")
    expect(page.get_by_role("region", name="Legs")).to_contain_text("Weak <b>culvert")
    strip = page.get_by_role("img", name="along the route")
    expect(strip.locator(".temporary")).to_have_text("30")
    strip.hover()
    expect(page.get_by_role("figure")).to_contain_text("100 km/h · temporarily 30 km/h")


def test_a_sealed_route_verifies_until_it_is_altered(page, register, sign_in, tmp_path):
    _, start, end = small_line(register)
    sign_in("railway_undertaking")
    page.goto(f"/route?from={start}&to={end}")
    page.get_by_role("button", name="Seal").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="JSON").click()
    sealed, altered = tmp_path / "sealed.json", tmp_path / "altered.json"
    download.value.save_as(sealed)
    altered.write_bytes(sealed.read_bytes().replace(b"Birch", b"Beech"))

    page.context.clear_cookies()
    page.goto("/verify")
    for file, outcome in ((sealed, "Authentic"), (altered, "Altered")):
        page.get_by_label("Drop a sealed").set_input_files(file)
        expect(page.get_by_text(outcome, exact=True)).to_be_visible()
