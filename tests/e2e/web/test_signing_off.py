import io

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.e2e.web.test_undertaking import BROAD, GAUGE, small_line
from tests.harness.submitting import speed_change, update
from tests.harness.waiting import wait_until


@pytest.mark.long
def test_a_check_is_signed_off_and_its_book_and_watched_route_are_of_the_same_way(page, sign_in):
    sign_in("railway_undertaking")
    page.goto("/route?from=EU90001&to=XA00008&by=fastest&vehicle=freight-train&avoid_incompatible=true")
    with page.expect_download() as download:
        page.get_by_role("link", name="Route book").click()
    assert "124.521 km" in PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()

    page.get_by_role("button", name="Sign off").press("Enter")
    page.get_by_role("button", name="Sign off and watch").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("Signed off by A tester, for Organisation")
    page.get_by_role("link", name="The route", exact=True).click()
    expect(page.get_by_role("region", name="Signed off").last).to_contain_text("A tester")
    page.get_by_role("link", name="Open in the planner").click()
    expect(page.get_by_label("Find a route that it can run")).to_be_checked()
    expect(page.get_by_text("124.5 km").first).to_be_visible()


def test_a_verdict_that_changed_behind_the_screen_is_shown_before_anything_is_sealed(page, register, sign_in):
    name, start, end = small_line(register)
    client = sign_in("railway_undertaking").client
    page.goto(f"/route?from={start}&to={end}&vehicle=diesel-railcar")
    seal = page.get_by_role("button", name="Seal")
    expect(seal).to_be_visible()
    update(register.admin, name, speed_change(start, end, BROAD) | {"parameter": GAUGE})
    asked = {"from": start, "to": end, "vehicle": "diesel-railcar"}
    wait_until(lambda: client.post("/route-checks", json=asked).json()["verdict"] == "incompatible")

    seal.click()
    expect(page.get_by_role("dialog")).to_contain_text("was unknown, and is now incompatible")
    assert client.get("/sealed-exports").json()["total"] == 0
    page.get_by_role("button", name="Look again").press("Enter")
    expect(page.get_by_role("region", name="What blocks the train")).to_be_visible()
    seal.click()
    expect(page.get_by_role("dialog", name="Sealed")).to_contain_text("Incompatible")
