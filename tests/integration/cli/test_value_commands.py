"""Everyday edits from a terminal."""

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.networks import dataset, parameter, railway_line, section, track
from tests.harness.submitting import new_name, publish


@pytest.fixture
def rinf(register):
    def run(*arguments, code=0):
        env = {"RINF_URL": register.url, "RINF_TOKEN": register.token, "RINF_DATA_DIR": None}
        result = CliRunner().invoke(app, arguments, env=env, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.output

    return run


def test_values_are_set_added_and_removed_and_the_element_shows_what_is_announced(register, rinf):
    name, start, end = new_name(), new_name(), new_name()
    profile = [parameter("ILL_GradProfile", each) for each in ("+1.0", "+2.0", "+1.0")]
    file = dataset(*railway_line(start, end)[:2], section(start, end, track("1", *profile)))
    publish(register.admin, name, file)
    counts = register.anonymous.get(f"/datasets/{name}").json()["counts"]
    place = ("--dataset", name, "--section", "1", start, end)

    assert "nothing to publish" in rinf("value", "set", "IPP_MaxSpeed", "100", *place, "--dry-run")
    assert "no option --dryrun" in rinf("value", "remove", "IPP_MaxSpeed", *place, "--dryrun", code=2)
    march = ("--effective-from", "2090-03-01", "--effective-until", "2090-03-31")
    rinf("value", "set", "IPP_MaxSpeed", "60", *place, *march)
    assert register.anonymous.get(f"/datasets/{name}").json()["counts"] == counts
    said = rinf("value", "set", "ILL_GradProfile", "-4.0", *place, "--entry-number", "3")
    assert "entry 3 of 3, +1.0 ‰ → -4.0 ‰" in said
    rinf("value", "remove", "ILL_GradProfile", "+2.0", *place)
    rinf("value", "add", "ECS_VoltFreq", "DC 3kV", *place, "--set", "dc")

    shown = rinf("element", "section", "1", start, end)
    assert "Maximum permitted speed (1.1.1.1.2.5): 100 km/h" in shown
    assert "Gradient profile (1.1.1.1.3.6), entry 2: -4.0 ‰" in shown
    assert "Set dc: DC 3kV" in shown
    (announced,) = shown.partition("Announced\n")[2].splitlines()
    assert announced.endswith("100 → 60 km/h from 1 March 2090 until 31 March 2090")
    assert "60 → 100 km/h from 1 April 2090" in rinf(
        "element", "section", "1", start, end, "--on", "2090-03-05"
    )
    assert f"Station {start}" in rinf("element", "point", start)
    assert "version 1" in rinf("element", "point", start, "--history")
    exported = register.anonymous.get(f"/datasets/{name}/export").text
    assert 0 < exported.index('Value="+1.0"') < exported.index('Value="-4.0"')
