import json

import pytest
from playwright.sync_api import expect

from tests.e2e.web.test_undertaking import GAUGE, STANDARD, small_line
from tests.harness.commands import run_rinf
from tests.harness.submitting import accepted, speed_change, update

pytestmark = pytest.mark.long


def test_a_change_is_tried_first_and_then_its_routes_are_found_by_verdict(
    page, register, sign_in, assert_accessible, tmp_path
):
    name, start, end = small_line(register)
    undertaking = sign_in("railway_undertaking")
    routes = [{"from": start, "to": end, "name": "Out <b>"}, {"from": end, "to": start, "name": "Home"}]
    fleet = {"vehicles": ["diesel-railcar", "broad-gauge-locomotive"], "routes": routes}
    group = undertaking.client.post("/watched-fleets", json=fleet).json()["group"]

    def rinf(*arguments, token=undertaking.token):
        run = run_rinf(*arguments, env=register.env | {"RINF_TOKEN": token})
        assert run.returncode == 0, run.stderr
        return run.stdout

    change, file = speed_change(start, end, "20", parameter=GAUGE), tmp_path / "update.json"
    file.write_text(json.dumps({"changes": [change]}))
    tried = rinf("update", file, "--dataset", name, "--dry-run", token=register.token)
    assert "it touches 4, and would break 2," in tried

    page.goto("/inbox?tab=routes")
    page.get_by_role("combobox", name="Verdict").focus()
    page.keyboard.type("Inc")
    expect(page.get_by_role("region", name="Watched routes").get_by_role("link")).to_have_count(2)

    update(register.admin, name, change)
    page.goto("/inbox?verdict=incompatible")
    expect(page.get_by_role("log", name="Alerts")).to_contain_text("2 now incompatible")
    page.get_by_role("link", name="All its routes").press("Enter")
    expect(page.get_by_role("region", name="The routes of this alert")).to_contain_text("Out <b>")
    assert_accessible(page)
    assert "2 now incompatible" in rinf("watched", "alerts", "--verdict", "incompatible")
    assert len(rinf("watched", "list", "--verdict", "incompatible").splitlines()) == 4
    assert rinf("watched", "list", "--verdict", "no-route") == ""

    manager = sign_in("infrastructure_manager", datasets=[name]).client
    mending = json.dumps({"changes": [change | {"value": STANDARD}]})
    page.goto(f"/submissions/{accepted(manager, name, mending, to='updates', dry_run=True)}")
    expect(page.get_by_text("It touches 4 watched routes")).to_contain_text(
        "break 0, worsen 0, move 0 and mend 2"
    )
    assert rinf("watched", "stop", "--group", group) == "Routes no longer watched: 4.\n"
