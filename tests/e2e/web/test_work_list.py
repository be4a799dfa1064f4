"""The tab on which managers work a dataset's findings down."""

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, parameter, railway_line, section, track
from tests.harness.submitting import new_name, publish


@pytest.mark.long
def test_a_manager_accepts_a_gap_mends_retired_values_and_opens_the_editor(page, sign_in, assert_accessible):
    name = new_name()
    a, b, c, d = ids = [f"{name}{letter}" for letter in "ABCD"]
    sloppy = track("1", parameter("CTD_MinAxleLoad", "5 60"), speed="fast")
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(*ids)[:4], section(a, b, sloppy), section(c, d)))
    page.goto(f"/datasets/{name}?tab=findings")

    page.get_by_role("link", name="The sections of a line do not join up").press("Enter")
    page.get_by_role("checkbox", name="Select section").press("Space")
    page.get_by_role("button", name="Accept…").press("Enter")
    page.get_by_label("Reason").fill("<b>Works</b>")
    page.get_by_label("Until").fill("2999-01-01")
    page.get_by_label("Until").press("Enter")
    expect(page.get_by_role("status").filter(has_text="Accepted 1 finding")).to_be_focused()
    page.get_by_label("Status").select_option("all")
    expect(page.get_by_role("cell", name="by A tester: <b>Works</b>")).to_be_visible()

    page.get_by_role("link", name="All groups").click()
    page.get_by_text("1 finding with no effect").click()
    assert_accessible(page)
    page.get_by_role("button", name="Mend what is mechanical").click()
    page.get_by_role("button", name="Publish").click()
    page.get_by_role("button", name="Done").click()
    newest = page.get_by_role("region", name="Findings by version").get_by_role("row").nth(1)
    expect(newest.locator("td.numeric")).to_have_text(["2", "0", "1"])

    page.get_by_role("link", name="has a value in the wrong form").click()
    page.get_by_role("link", name="track 1").click()
    expect(page.get_by_role("dialog")).to_contain_text("Maximum permitted speed")
