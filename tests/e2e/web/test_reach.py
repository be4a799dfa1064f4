from playwright.sync_api import expect


def test_a_planner_sees_where_a_vehicle_may_run_and_why_not_elsewhere(page, assert_accessible):
    page.goto("/reach?datasets=XC&depot=XC00010")
    page.get_by_role("combobox", name="Vehicle or train").select_option("dc-multiple-unit")
    expect(page.get_by_role("list", name="What is reachable")).to_contain_text("On nothing incompatible")

    page.get_by_role("button", name="Own power").press("Enter")
    expect(page.get_by_role("list", name="Legend")).to_contain_text("No longer incompatible with Own power")
    page.get_by_role("link", name="Sections", exact=True).press("Enter")
    page.get_by_role("region", name="Sections").get_by_role("link").first.press("Enter")
    selected = page.get_by_role("region", name="The selected section")
    expect(selected).to_contain_text("It would not be incompatible with Own power")
    expect(selected).to_be_focused()
    expect(page.locator(".reach-map")).to_have_attribute("data-drawn", "true")
    assert_accessible(page)
