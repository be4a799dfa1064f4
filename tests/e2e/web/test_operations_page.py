"""An administrator finds where a submission has been."""

from playwright.sync_api import expect

from rinf_contracts.rights import Role
from tests.harness import networks
from tests.harness.submitting import new_name, publish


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
