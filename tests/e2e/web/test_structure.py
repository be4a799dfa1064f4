"""Splitting, joining, renaming and renewing in the browser."""

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, point, section
from tests.harness.submitting import new_name, publish


@pytest.mark.long
def test_a_manager_splits_renames_joins_and_renews_by_keyboard(page, register, sign_in, assert_accessible):
    name, start, end, halt, renamed = (new_name() for _ in range(5))
    days = ("2020-01-01", "2080-12-31")
    ends = point(start, valid=days), point(end, km=10, at=(50.085, 14), valid=days)
    publish(register.admin, name, dataset(*ends, section(start, end, valid=days)))
    sign_in("infrastructure_manager", datasets=[name])
    dialog = page.get_by_role("dialog")

    def press(*names):
        for each in names:
            page.get_by_role("button", name=each, exact=True).press("Enter")

    page.goto(f"/section?line=1&start={start}&end={end}")
    press("Split this section")
    typed = {"ID of the point": halt, "Kilometre on the line": "4,5", "Name of a new point": "Halt"}
    for label, text in (typed | {"Latitude": "50.04", "Longitude": "14"}).items():
        dialog.get_by_label(label).fill(text)
    dialog.get_by_label("Type").select_option(label="Passenger stop")
    assert_accessible(page)
    press("Preview")
    expect(dialog).to_contain_text(f"Split into section {start} to {halt} of line 1")
    expect(dialog).not_to_contain_text("Withdrawn")
    press("Publish", "Done")
    page.get_by_role("link", name=f"Open section {halt} to {end}").press("Enter")
    expect(page.get_by_role("main")).to_contain_text("5.5 km")

    page.goto(f"/point?id={halt}")
    press("Change the point’s ID")
    dialog.get_by_label("New ID").fill(renamed)
    press("Preview", "Publish", "Done")
    page.wait_for_url(f"**/point?id={renamed}")
    press("Join its two sections", "Preview", "Publish", "Done")
    expect(page.get_by_role("link", name=f"Open section {start} to {end}")).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text(f"as operational point {halt}")

    page.goto(f"/datasets/{name}")
    press("Renew the validity")
    dialog.get_by_label("New last day").fill("2090-12-31")
    press("Preview", "Publish")
    expect(dialog).to_contain_text("Published as version 5")
