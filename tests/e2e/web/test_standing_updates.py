import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, publish, speed_change, submit, update


@pytest.mark.long
def test_a_manager_keeps_updates_settles_a_conflict_and_sees_what_still_stands(
    page, register, sign_in, assert_accessible
):
    name, ids = new_name(), [new_name() for _ in range(4)]
    file = dataset(*railway_line(*ids))
    publish(register.admin, name, file)
    client = sign_in("infrastructure_manager", datasets=[name]).client
    update(
        client, name, *(speed_change(*ids[at : at + 2], 80 - at) for at in range(3)), comment="Weak bridges"
    )
    checked = submit(client, name, file.replace(b'Value="100"', b'Value="120"', 2), dry_run=True)

    page.goto(f"/submissions/{checked['id']}")
    expect(page.get_by_text("This file would undo 3 values of partial updates")).to_be_visible()
    page.get_by_role("button", name="Keep the updates and check again").press("Enter")
    expect(page.get_by_text("This file would undo 2 values")).to_be_visible()
    row = page.get_by_role("row").filter(has_text="80 km/h").filter(has_text="Weak bridges")
    expect(row).to_contain_text("Conflict: The file has changed this too.")
    row.get_by_role("radio", name="Keep the update").press("Space")
    expect(page.get_by_role("button", name="Publish", exact=True)).to_have_count(0)
    assert_accessible(page)
    page.get_by_role("button", name="Check again with these choices").press("Enter")
    expect(page.get_by_text("This file would undo 1 value of")).to_be_visible()
    page.get_by_role("button", name="Publish", exact=True).press("Enter")
    expect(page.get_by_text("This file undid 1 value of")).to_be_visible()
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.get_by_role("cell").filter(has_text="Maximum permitted").first.bounding_box()["width"] > 250
    page.set_viewport_size({"width": 1280, "height": 800})

    page.goto(f"/datasets/{name}?tab=updates")
    table = page.get_by_role("region", name="Standing updates").last
    expect(table.get_by_role("row")).to_have_count(3)
    expect(table.get_by_role("row").filter(has_text="80 km/h")).to_contain_text("120 km/h")
    assert_accessible(page)
    table.get_by_role("button", name="Revert version 2…").first.press("Enter")
    expect(page.get_by_role("heading", name=f"Dry run for {name}")).to_be_visible()
