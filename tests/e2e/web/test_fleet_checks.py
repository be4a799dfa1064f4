import pytest
from playwright.sync_api import expect

VEHICLES = "Name;Based on;Mass (t);Depot\nHeavy railcar;diesel-railcar;90,5;Brno\nOdd;;much;\n"
ROUTES = "Route,From,To\nCoal,EU90001,XA00008\nLost,XA00008,Nowhere 9\n"


@pytest.mark.long
def test_sheets_become_a_matrix_whose_cells_open_their_checks_and_are_watched(
    page, sign_in, assert_accessible
):
    sign_in("railway_undertaking")
    page.goto("/fleet-check")
    for name, text in (("vehicles.csv", VEHICLES), ("routes.csv", ROUTES)):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_role("button", name=f"Remove {name}")).to_be_visible()
    expect(page.get_by_role("region", name="Left out of the check")).to_contain_text("vehicles.csv, row 3")
    expect(page.get_by_role("region", name="Look at the columns")).to_contain_text("'Depot'")
    page.get_by_label("Broad gauge locomotive").check()
    page.get_by_role("button", name="Check 2 vehicles on 2 routes").press("Enter")
    expect(page.get_by_role("region", name="To mend")).to_contain_text("routes.csv, row 3")
    assert_accessible(page)

    first = page.get_by_role("region", name="Verdicts").get_by_role("link").first
    verdict = first.inner_text()
    first.press("ArrowRight")
    expect(page.get_by_text("Taiga 1520 on Coal")).to_be_visible()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Train")).to_contain_text("Heavy railcar (not saved)")
    expect(page.get_by_text(verdict, exact=True).first).to_be_visible()
    page.go_back()

    with page.expect_download() as download:
        page.get_by_role("button", name="XLSX").click()
    assert download.value.path().read_bytes().startswith(b"PK")
    page.get_by_role("button", name="Save and watch all").click()
    page.get_by_role("link", name="2 routes").click()
    expect(page.get_by_text("Coal: Heavy railcar")).to_be_visible()
