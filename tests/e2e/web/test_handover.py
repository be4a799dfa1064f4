"""A manager takes what ERA wants from the dataset's page, by keyboard."""

import zipfile

import pytest
from playwright.sync_api import expect

from tests.harness.networks import dataset, point, section, track
from tests.harness.submitting import new_name, publish


@pytest.mark.long
def test_a_manager_downloads_the_handover_and_the_export_in_3_1(page, register, assert_accessible):
    name, start, end = new_name(), new_name(), new_name()
    for speed in (100, 80):
        ends = point(start), point(end, at=(50.085, 14.0), km=10)
        publish(register.admin, name, dataset(*ends, section(start, end, track(speed=speed))))
    page.goto(f"/datasets/{name}?tab=downloads")

    page.get_by_label("ERA's vocabulary").press("ArrowDown")
    turtle = page.get_by_role("link", name="Turtle")
    expect(turtle).to_contain_text("Vocabulary 3.1")
    with page.expect_download() as download:
        turtle.press("Enter")
    assert b"era:RunningTrack" in download.value.path().read_bytes()

    page.get_by_label("Triples to remove and add").press("ArrowDown")
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Download the handover")).to_be_focused()
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == f"{name}-2-handover.zip"
    assert b'Speed> "80"' in zipfile.ZipFile(download.value.path()).read("add.nt")
    assert_accessible(page)
