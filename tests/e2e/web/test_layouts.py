"""The pages of ETCS layouts."""

import json

import pytest
from playwright.sync_api import expect

from rinf_etcs.example import example
from rinf_etcs.layout_file import read_layout
from tests.harness.builders.railml import tag, two_stations


def test_a_manager_sees_a_finding_in_place_and_submits_the_layout(page, sign_in, assert_accessible):
    layout = example().model_dump(mode="json", exclude_unset=True) | {"name": "<b>Line</b>", "dataset": "WL"}
    layout["balise_groups"][1]["nid_bg"] = layout["balise_groups"][0]["nid_bg"]
    sign_in("infrastructure_manager", datasets=["WL"])
    page.goto("/layouts")
    file = {"name": "web.json", "mimeType": "application/json", "buffer": json.dumps(layout).encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("heading", name="<b>Line</b>")).to_be_visible()
    schematic = page.get_by_role("region", name="Schematic of the line")
    expect(schematic).to_contain_text("35.000 = 35.200")
    page.get_by_role("region", name="Findings").get_by_role("link").first.click()
    expect(schematic.locator("[data-chosen]")).to_be_in_viewport()
    assert_accessible(page)

    file["buffer"] = example().model_copy(update={"dataset": "WL"}).model_dump_json().encode()
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("No findings")).to_be_visible()
    page.get_by_role("button", name="Submit…").click()
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("Version 1 of web in WL")).to_be_visible()


@pytest.mark.long
def test_a_layout_is_started_by_keyboard_from_a_dataset_and_from_railml(page, assert_accessible):
    page.goto("/layouts")
    page.get_by_role("link", name="Start from topology or railML").press("Enter")
    page.get_by_label("Dataset").select_option("XD")
    assert_accessible(page)
    page.get_by_label("Line").first.press_sequentially("XD-102")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Line XD-102")).to_be_visible()
    expect(page.get_by_role("region", name="Schematic of the line")).to_be_visible()

    page.go_back()
    file = two_stations(tag("keyLockIS", id="<b>lock</b>"))
    with page.expect_file_chooser() as chooser:
        page.locator("input[type=file]").press("Space")
    chooser.value.set_files({"name": "line.railml", "mimeType": "text/xml", "buffer": file})
    page.get_by_role("button", name="Start from the file").press("Enter")
    expect(page.get_by_role("heading", name="Aston - Brill")).to_be_visible()
    page.get_by_text("Not taken (").press("Enter")
    expect(page.get_by_text("<b>lock</b>, line")).to_be_visible()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").first.press("Enter")
    assert len(read_layout(download.value.path().read_bytes()).tracks) == 5
