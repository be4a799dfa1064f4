import pytest
from playwright.sync_api import expect

from rinf_contracts.rights import Role
from tests.harness import networks as n
from tests.harness.in_memory.data_requests import filled
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until

STATION_TRACK = '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/></OPTrack>'


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


@pytest.mark.long
def test_a_manager_declares_one_parameter_and_answers_for_the_others(
    page, register, sign_in, assert_accessible, tmp_path
):
    name, start, end = new_name(), f"XT{new_name()}", f"XT{new_name()}"
    points = n.point(start, "Alder", inside=STATION_TRACK), n.point(end, "Birch", km=10, inside=STATION_TRACK)
    publish(register.admin, name, n.dataset(*points, n.section(start, end)))
    planner = sign_in(Role.RAILWAY_UNDERTAKING)
    wagon = {"hauled": True, "carries_passengers": False, "area_of_use": ["XT"], "min_wheel_diameter_mm": 840}
    check = (
        f"/route?from={start}&to={end}&vehicle={planner.client.post('/vehicles', json=wagon).json()['id']}"
    )
    page.goto(check)
    press(page, "Ask for these values")
    expect(page.get_by_role("dialog")).to_contain_text(f"You have asked the manager of {name} for")
    page.get_by_role("link", name="The request").press("Enter")
    press(page, "The values")
    expect(page.get_by_role("dialog")).to_contain_text("Alder to Birch, track 1")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="The check").click()
    expect(page.get_by_role("heading", name="Open: ask the manager")).to_be_visible()
    planners_session = page.context.cookies()

    sign_in(Role.INFRASTRUCTURE_MANAGER, datasets=[name])
    page.goto(f"/datasets/{name}?tab=harmonised")
    press(page, "Declare parameters harmonised")
    page.get_by_label("(1.1.1.1.5.2)").press("Space")
    page.get_by_label("Reason").fill("One type of crossing")
    assert_accessible(page)
    press(page, "Declare")
    expect(page.get_by_text("In force")).to_be_visible()
    page.goto("/inbox?tab=requests")
    expect(page.get_by_role("region", name=f"Asked for most in {name}").last).to_contain_text("Gauging")
    assert_accessible(page)
    with page.expect_download() as download:
        press(page, "As CSV")
    (sheet := tmp_path / "filled.csv").write_bytes(filled(download.value.path().read_bytes()))
    page.get_by_role("link", name="Send the filled sheet").press("Enter")
    page.locator("input[type=file]").set_input_files(sheet)
    press(page, "Check the file")
    press(page, "Publish")
    wait_until(lambda: planner.client.get("/alerts?kind=data_provided").json()["items"])

    page.context.add_cookies(planners_session)
    page.goto("/inbox")
    page.get_by_role("link", name="The request").press("Enter")
    expect(page.get_by_role("article")).to_contain_text("Closed")
    page.goto(check)
    page.get_by_text("Presumed", exact=True).click()
    expect(page.get_by_text("One type of crossing")).to_be_visible()
    expect(page.get_by_role("button", name="Ask for these values")).to_have_count(0)
