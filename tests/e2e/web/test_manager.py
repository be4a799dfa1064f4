"""A manager drops a file, reads the dry run, publishes, and edits a value in place."""

import json

from playwright.sync_api import expect

from tests.harness.networks import dataset, parameter, point, railway_line, section, track
from tests.harness.submitting import new_name, publish, speed_change, submit

MARKUP = "<img src=x onerror=alert(1)><b>Central</b>"


def drop(page, name, content):
    transfer = page.evaluate_handle(
        "([name, text]) => { const data = new DataTransfer(); data.items.add(new File([text], name)); return data }",
        [name, content.decode()],
    )
    page.get_by_text("Drop a file here").dispatch_event("drop", {"dataTransfer": transfer})
    expect(page.get_by_text(name)).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_manager_checks_a_file_publishes_it_and_edits_a_value(page, sign_in, assert_accessible):
    name, start, end = new_name(), new_name(), new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    faulty = track("1", parameter("ITP_NomGauge", MARKUP))
    file = dataset(point(start, MARKUP), point(end, at=(50.085, 14.0), km=10), section(start, end, faulty))

    page.goto("/submit")
    drop(page, "network.xml", file)
    assert_accessible(page)
    press(page, "Check the file")
    expect(page.get_by_text("The file can be published: 2 points added, 1 section added.")).to_be_visible()
    page.locator("details", has_text=MARKUP).first.locator("summary").click()
    expect(page.get_by_role("cell", name=MARKUP).first).to_be_visible()
    expect(page.locator("main img, main b")).to_have_count(0)
    assert_accessible(page)
    assert manager.client.get(f"/datasets/{name}").status_code == 404
    press(page, "Publish")
    expect(page.get_by_text(f"Published as version 1 of {name}.")).to_be_visible()

    page.goto(f"/section?line=1&start={start}&end={end}")
    expect(page.get_by_text(MARKUP).first).to_be_visible()
    page.get_by_role("button", name="Edit Maximum permitted speed").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("New value").fill("60")
    dialog.get_by_label("Effective from").fill("2090-03-01")
    dialog.get_by_label("Comment").fill(MARKUP)
    press(page, "Preview")
    expect(dialog).to_contain_text("100 km/h → 60 km/h from 1 Mar 2090")
    assert_accessible(page)
    press(page, "Publish")
    expect(dialog).to_contain_text(f"Published as version 2 of {name}.")
    press(page, "Done")
    expect(page.locator("main img, main b")).to_have_count(0)

    page.goto(f"/datasets/{name}?tab=versions")
    expect(page.get_by_role("row").nth(1)).to_contain_text(MARKUP)
    press(page, "Revert…")
    expect(page.get_by_text("60 km/h → 100 km/h")).to_be_visible()
    press(page, "Publish")
    expect(page.get_by_text(f"Published as version 3 of {name}.")).to_be_visible()


def test_a_rejected_file_is_found_again_and_its_withdrawals_allowed(page, sign_in):
    name, ids = new_name(), [new_name() for _ in range(30)]
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(*ids)))
    submit(manager.client, name, dataset(*railway_line(*ids[:2])))

    page.goto("/submit")
    page.get_by_role("row").filter(has_text="Rejected").get_by_role("link").click()
    press(page, "Allow the withdrawals and check again")
    expect(page.get_by_text("28 points withdrawn, 28 sections withdrawn")).to_be_visible()
    press(page, "Publish")
    expect(page.get_by_text(f"Published as version 2 of {name}.")).to_be_visible()


def test_an_update_is_published_on_the_terms_of_its_dry_run(page, sign_in):
    name, start, end = new_name(), new_name(), new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(start, end)))

    page.goto("/submit?kind=update")
    drop(page, "works.json", json.dumps({"changes": [speed_change(start, end, 40)]}).encode())
    page.get_by_label("Effective from").fill("2090-03-01")
    press(page, "Check the file")
    press(page, "Publish")
    expect(page.get_by_text(f"Published as version 2 of {name}.")).to_be_visible()
    expect(page.get_by_text("100 km/h → 40 km/h from 1 Mar 2090")).to_be_visible()


def test_a_manager_stores_a_document_and_downloads_a_template(page, sign_in):
    name = new_name()
    manager = sign_in("infrastructure_manager", datasets=[name])
    publish(manager.client, name, dataset(*railway_line(new_name(), new_name())))

    page.goto(f"/datasets/{name}?tab=documents")
    press(page, "Add a document")
    page.locator("input[type=file]").set_input_files(
        {"name": "rules.txt", "mimeType": "text/plain", "buffer": b"Rules"}
    )
    page.get_by_label("Language").select_option(label="Czech")
    press(page, "Store the document")
    assert page.request.get(page.get_by_role("link", name="Czech").get_attribute("href")).body() == b"Rules"
    press(page, "Withdraw")
    press(page, "Withdraw the document")
    expect(page.get_by_role("table")).to_contain_text("Withdrawn")

    page.get_by_role("link", name="Downloads").click()
    expect(page.get_by_role("link", name="RINF XML")).to_be_visible()
    with page.expect_download() as template:
        press(page, "CSV")
    assert "Maximum permitted speed" in template.value.path().read_text()
