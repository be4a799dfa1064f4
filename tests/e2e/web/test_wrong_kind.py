"""A manager sends a sheet from ERA's portal as the whole dataset, and is led to publish it as an update."""

from playwright.sync_api import expect

from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, publish, submit


def test_a_sheet_sent_as_a_dataset_is_published_as_an_update(page, sign_in):
    name, start, end = new_name(), new_name(), new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(start, end)))
    refused = submit(manager.client, name, f"Unique OP ID;Name of Operational point\n{start};Aspen".encode())

    page.goto(f"/submissions/{refused['id']}")
    expect(page.get_by_text("The file is a sheet from ERA's portal").first).to_be_visible()
    page.get_by_role("button", name="Send it as a partial update").press("Enter")
    page.get_by_role("button", name="Publish", exact=True).press("Enter")
    expect(page.get_by_text(f"Published as version 2 of {name}. 1 point changed.")).to_be_visible()
