"""A manager limits a token, sees who made a version and what colleagues did, and seals a certificate."""

import pytest
from playwright.sync_api import expect

from tests.e2e.web.test_access import tab_to_and_press
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, publish


@pytest.mark.long
def test_a_manager_accounts_for_a_dataset_by_keyboard(page, sign_in, assert_accessible, tmp_path):
    name = new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(new_name(), new_name())))
    page.goto(f"/datasets/{name}?tab=versions")
    expect(page.get_by_role("cell", name="A tester")).to_be_visible()

    page.goto(f"/datasets/{name}?tab=downloads")
    tab_to_and_press(page, page.get_by_role("button", name="Issue the certificate"))
    with page.expect_download() as download:
        tab_to_and_press(page, page.get_by_role("dialog").get_by_role("link", name="PDF"))
    download.value.save_as(tmp_path / "certificate.pdf")
    assert_accessible(page)
    page.goto("/verify")
    page.get_by_label("Drop a sealed").set_input_files(tmp_path / "certificate.pdf")
    expect(page.get_by_text(f"{name}, version 1, on")).to_be_visible()

    page.goto("/account")
    page.get_by_role("button", name="New token").click()
    page.get_by_label("What it is for").fill("asset system")
    tab_to_and_press(page, page.get_by_label("Proposing only"), "Space")
    page.get_by_role("button", name="Create the token").click()
    expect(page.get_by_text("Your token")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("row", name="asset system")).to_contain_text("Proposing only")

    tab_to_and_press(page, page.get_by_role("link", name="audit trail"))
    expect(page.get_by_role("row", name="propose_only")).to_contain_text("A tester")
    assert_accessible(page)
