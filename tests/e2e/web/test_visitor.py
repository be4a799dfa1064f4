import re

import pytest
from playwright.sync_api import expect

SAMPLE = "/?dataset=XA,XB,XC,XD"


def test_a_visitor_colours_the_map_finds_a_station_and_exports_an_area(page, demo, assert_accessible):
    page.goto(SAMPLE)
    legend = page.get_by_role("region", name="Legend")
    expect(legend).to_contain_text("km/h")
    page.get_by_role("button", name="Electrification").click()
    expect(legend).to_contain_text("AC 25kV-50Hz")

    with page.expect_request(re.compile("/suggestions")) as search:
        page.get_by_role("combobox", name="Search").fill("slodregrad")
    assert "dataset=XA" in search.value.url
    page.get_by_role("option", name="Slôdregrad Freight").click()
    details = page.get_by_role("region", name="Details")
    expect(details.get_by_role("link", name="Route from here")).to_have_attribute(
        "href", re.compile("from=X")
    )
    expect(page).to_have_url(re.compile("at=11"))
    assert_accessible(page)

    details.get_by_role("button", name="Close").click()
    page.reload()
    expect(legend).to_contain_text("AC 25kV-50Hz")
    expect(page.locator("[data-drawn=true]")).to_be_visible()
    page.get_by_role("region", name="Map of the network").click()
    expect(details).to_contain_text("Slôdregrad Freight")

    page.get_by_role("button", name="Select an area").click()
    canvas = page.get_by_role("region", name="Map of the network")
    box = canvas.bounding_box()
    for east, south in ((-120, 80), (120, 80), (0, -120)):
        page.mouse.click(box["x"] + box["width"] / 2 + east, box["y"] + box["height"] / 2 + south)
    page.get_by_role("button", name="Finish").click()
    area = page.get_by_role("region", name="Selected area")
    expect(area).to_contain_text("Slôdregrad")
    with page.expect_download() as table:
        area.get_by_role("link", name="CSV").click()
    assert "Slôdregrad" in table.value.path().read_text()
    with page.expect_download() as picture:
        page.get_by_role("button", name="Save as PNG").click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
def test_a_visitor_is_offered_the_last_day_of_data_that_has_lapsed(page, demo):
    page.goto(f"{SAMPLE}&on=2150-01-01")
    page.get_by_role("link", name="Show 31 Dec 2099").click()
    expect(page.get_by_role("region", name="Legend")).to_contain_text("km/h")
