import pytest
from playwright.sync_api import expect

from tests.e2e.web.test_undertaking import small_line


@pytest.mark.long
def test_after_an_assessment_the_focus_keeps_its_place_and_the_banner_names_it(page, register, sign_in):
    _, start, end = small_line(register)
    sign_in("railway_undertaking")
    page.goto(f"/route?from={start}&to={end}&vehicle=diesel-railcar")
    page.get_by_role("button", name="Assess ").first.press("Enter")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Outcome").select_option("compatible")
    dialog.get_by_label("Reason").fill("Report 12")
    dialog.get_by_role("button", name="Record the assessment").press("Enter")
    expect(page.get_by_role("region", name="What to do")).to_be_focused()
    expect(page.locator(".route-verdict")).to_contain_text("Without that, the register finds: unknown.")


@pytest.mark.long
def test_after_a_failed_upload_only_the_evidence_can_be_sent_again(page, register, sign_in):
    _, start, end = small_line(register)
    client = sign_in("railway_undertaking").client
    page.goto(f"/route?from={start}&to={end}&vehicle=diesel-railcar")
    page.route("**/evidence?*", lambda route: route.fulfill(status=422, json={"detail": "Refused."}), times=1)
    page.get_by_role("button", name="Assess ").first.press("Enter")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Outcome").select_option("compatible")
    dialog.get_by_label("Reason").fill("Report 12")
    dialog.get_by_label("Evidence").set_input_files(
        {"name": "r.txt", "mimeType": "text/plain", "buffer": b"x"}
    )
    dialog.get_by_role("button", name="Record the assessment").press("Enter")
    expect(dialog).to_contain_text("Only its evidence is missing.")
    expect(dialog.get_by_label("Reason")).to_have_count(0)
    dialog.get_by_role("button", name="Record the assessment").press("Enter")
    expect(dialog).to_have_count(0)
    [recorded] = client.get("/assessments").json()["items"]
    assert (recorded["reason"], recorded["evidence"]["name"]) == ("Report 12", "r.txt")
