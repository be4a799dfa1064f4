"""One manager proposes or schedules, and another reviews."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.e2e.web.test_manager import MARKUP, drop, press
from tests.harness.networks import dataset, point, railway_line, section
from tests.harness.submitting import new_name, publish, speed_change, update

pytestmark = pytest.mark.long


def test_a_dataset_requires_approval_and_a_colleague_gives_it_by_keyboard(page, sign_in, assert_accessible):
    name, ids = new_name(), [new_name(), new_name()]
    sender = sign_in("infrastructure_manager", datasets=[name])
    publish(sender.client, name, dataset(*railway_line(*ids)))
    page.goto(f"/datasets/{name}?tab=sign-off")
    page.get_by_label("Every file and update needs").check()
    press(page, "Save the policy")
    expect(page.get_by_text("The policy is saved.")).to_be_visible()
    assert_accessible(page)

    page.goto("/submit")
    drop(page, "release.xml", dataset(*railway_line(*ids, speed=80)))
    press(page, "Check the file")
    expect(page.get_by_role("button", name="Propose")).to_be_visible()
    expect(page.get_by_role("button", name="Publish", exact=True)).to_have_count(0)
    press(page, "Propose")
    expect(page.get_by_text("You cannot approve your own proposal.")).to_be_visible()

    sign_in("infrastructure_manager", datasets=[name])
    page.goto(f"/datasets/{name}")
    page.get_by_role("link", name="Review").click()
    page.get_by_role("row").filter(has_text="Waiting for approval").get_by_role("link").click()
    expect(page.get_by_text("100 km/h → 80 km/h")).to_be_visible()
    press(page, "Return")
    expect(page.get_by_text("Say in the comment what its sender should mend.")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Comment").fill(MARKUP)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"Published as version 2 of {name}.")).to_be_visible()
    expect(page.locator("section:focus")).to_contain_text("Published as version 2")
    expect(page.locator("blockquote")).to_have_text(MARKUP)


def test_next_months_file_is_scheduled_in_place_of_emptying_the_network(page, sign_in):
    name, start, end = new_name(), new_name(), new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(start, end)))
    valid = [datetime.now(UTC).date() + timedelta(days=30)]
    points = point(start, valid=valid), point(end, at=(50.085, 14.0), km=10, valid=valid)

    page.goto("/submit")
    drop(page, "release.xml", dataset(*points, section(start, end, valid=valid)))
    press(page, "Check the file")
    page.get_by_role("button", name="Check it as a release for").click()
    press(page, "Schedule")
    expect(page.get_by_text(f"Until then {name} stays as it is.")).to_be_visible()
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Cancel the release")
    expect(page.get_by_text("Cancelled, so nothing was published.")).to_be_visible()


def test_publishing_a_dry_run_stops_at_a_colleagues_newer_update(page, sign_in):
    name, ids = new_name(), [new_name(), new_name()]
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(*ids)))
    page.goto("/submit")
    drop(page, "release.xml", dataset(*railway_line(*ids, speed=120)))
    press(page, "Check the file")
    expect(page.get_by_text("100 km/h → 120 km/h")).to_be_visible()

    update(manager.client, name, speed_change(*ids, 60))
    press(page, "Publish")

    expect(page.get_by_text("Rejected, so nothing was published.")).to_be_visible()
    press(page, "Check again")
    expect(page.get_by_text("60 km/h → 120 km/h").first).to_be_visible()
