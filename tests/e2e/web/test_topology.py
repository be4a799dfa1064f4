"""Finding and reading the elements of the track-level network."""

import pytest
from playwright.sync_api import expect

from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.submitting import new_name, publish


@pytest.fixture(scope="module")
def name(register):
    content = branching_line(name := new_name(), prefix=f"https://example.org/{name}/")
    content["switches"][0]["name"] = f"<b>Weiche</b> {name}"
    publish(register.admin, name, as_file(content))
    content["net_relations"][1]["navigability"] = "None"
    publish(register.admin, name, as_file(content))
    return name


@pytest.mark.long
def test_a_reader_goes_by_keyboard_from_the_search_box_to_a_relation_and_its_history(
    page, name, assert_accessible
):
    page.goto("/search")
    box = page.get_by_role("combobox", name="Search")
    box.fill(f"weiche {name}")
    expect(page.get_by_role("option", name="<b>Weiche</b>")).to_be_visible()
    box.press("ArrowUp")
    box.press("Enter")
    expect(page.get_by_text("lies on e2 at 4,000 m")).to_be_visible()
    page.get_by_role("link", name="Open e2").press("Enter")
    expect(page.get_by_role("region", name="What lies on it")).to_contain_text("Level crossing")
    assert_accessible(page)

    page.get_by_role("link", name="r1", exact=True).press("Enter")
    page.get_by_role("link", name="Open e1").press("Enter")
    expect(page.get_by_text("No train passes between the end of e1 and the origin of e3")).to_be_visible()
    page.get_by_role("link", name="r2", exact=True).press("Enter")
    expect(page.get_by_role("heading", name="r2")).to_be_visible()
    page.get_by_role("link", name="Timeline").press("Enter")
    expect(page.get_by_text("Both → None")).to_be_visible()


def test_a_dataset_leads_to_its_signals_and_each_to_its_place(page, name, assert_accessible):
    page.goto(f"/datasets/{name}")
    page.get_by_role("link", name="Search it").click()
    page.get_by_label("Kind").select_option("Signals")
    expect(page.get_by_role("heading", name="2 matches")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="N1").click()
    expect(page.get_by_text("lies on e1 at 1,000 m")).to_be_visible()
    expect(page.get_by_text("Not in the catalogue")).to_have_count(0)
