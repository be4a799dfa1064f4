"""An administrator finds where a submission has been, and why one is held up."""

import pytest
from playwright.sync_api import expect

from rinf_contracts.rights import Role
from tests.harness import networks
from tests.harness.holdups import CAUSE, refusing
from tests.harness.submitting import accepted, new_name, publish


def test_an_administrator_follows_a_submission_down_to_its_queries(
    register, page, sign_in, assert_accessible
):
    name = new_name()
    publish(register.admin, name, networks.dataset(*networks.railway_line(new_name(), new_name())))
    sign_in(Role.ADMINISTRATOR)
    page.goto("/admin?tab=operations")
    expect(page.get_by_role("region", name="Consumers")).to_contain_text("Saved routes")
    link = page.get_by_role("row").filter(has_text=name).get_by_role("link")
    expect(link).to_be_visible()
    assert_accessible(page)
    link.click()
    steps = page.get_by_role("list", name="Steps")
    expect(steps).to_contain_text("Validation")
    expect(steps).not_to_contain_text("INSERT")
    page.get_by_role("link", name="Show database queries").click()
    expect(steps).to_contain_text("INSERT submissions")
    assert_accessible(page)


@pytest.mark.long
def test_a_held_up_dataset_shows_to_its_sender_and_to_an_administrator(
    register, page, sign_in, assert_accessible
):
    name = new_name()
    sign_in(Role.ADMINISTRATOR)
    with refusing(register, "projection.elements", name):
        file = networks.dataset(*networks.railway_line(new_name(), new_name()))
        submission = accepted(register.admin, name, file)
        page.goto("/admin?tab=operations")
        holdups = page.get_by_role("region", name="Held-up datasets").last
        expect(holdups).to_contain_text(CAUSE, timeout=60_000)
        assert_accessible(page)
        holdups.get_by_role("link", name="Show the trace").press("Enter")
        expect(page.get_by_role("list", name="Steps")).to_contain_text("RaiseError")
        page.goto(f"/submissions/{submission}")
        expect(page.get_by_text(f"{name} is held up")).to_be_visible()
        assert_accessible(page)
    expect(page.get_by_text("What changed")).to_be_visible(timeout=60_000)
