import json
import re

import pytest
from playwright.sync_api import expect

from tests.harness.builders.stations import at, station
from tests.harness.submitting import new_name, publish

COURSES = {"w": "13.95 50, 14 50", "a": "14 50, 14.004 50", "e": "13.95 50.02, 14 50"}


@pytest.fixture(scope="module")
def terminus(register):
    """Both lines enter from the west, so a train from one to the other reverses."""
    switch = {"id": "s1", "name": "<i>W1", **at("a", 300)}
    file = station("w.1-a.0 e.1-a.0 w.1xe.1", {"1": "a"}, courses=COURSES, switches=[switch])
    name = new_name()
    publish(register.admin, name, json.dumps(file).replace("XT0", "XTDIAGRAM").encode())
    return name


@pytest.mark.long
def test_a_visitor_follows_a_route_through_a_point_that_needs_a_reversal(page, terminus, assert_accessible):
    page.goto("/point?id=XTDIAGRAMS&from=XTDIAGRAMW")
    page.get_by_role("combobox", name="Through here to").fill("XTDIAGRAME")
    page.keyboard.press("Tab")
    expect(
        page.get_by_text("arrives from Town W, uses track 1, reverses and leaves for Town E")
    ).to_be_visible()
    drawing = page.get_by_role("group", name="Schematic of the tracks")
    expect(drawing.locator(".route")).to_have_count(2)
    expect(drawing.locator(".reversal")).to_have_count(1)
    expect(drawing).to_contain_text("<i>W1")
    page.get_by_text("as tables").click()
    expect(page.get_by_role("region", name="Moves").get_by_role("cell", name="No passage")).to_have_count(1)
    assert_accessible(page)

    drawing.get_by_role("link", name="Town E").focus()
    page.keyboard.press("Enter")
    expect(page.get_by_text("arrives from Middle and ends here")).to_be_visible()


def test_a_visitor_zooms_in_on_a_switch_and_opens_its_page(page, terminus):
    page.goto(f"/?dataset={terminus}&at=16,50,14.004")
    expect(page.get_by_role("region", name="Legend")).to_contain_text("Switch")
    expect(page.locator("[data-drawn=true]")).to_be_visible()
    page.get_by_role("region", name="Map of the network").click()
    page.get_by_role("region", name="Details").get_by_role("link", name="All details").click()
    expect(page).to_have_url(re.compile("/topology/switch"))
    expect(page.get_by_role("heading", level=1)).to_have_text("<i>W1")
