import json
from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.networks import dataset, railway_line, section
from tests.harness.submitting import new_name, publish, speed_change, update


@pytest.fixture
def line(register):
    name = new_name()
    ids = [name + letter for letter in "ABC"]
    publish(register.admin, name, dataset(*railway_line(*ids)))
    return name, ids


def test_a_route_shows_each_version_as_soon_as_it_is_published_and_remembers_the_past(register, line):
    name, (a, b, c) = line

    def speeds(**options):
        route = register.admin.get("/routes", params={"from": a, "to": c, **options}).json()
        return route["dataset_versions"][name], [leg["maximum_speed"] for leg in route["legs"]]

    assert speeds() == (1, [100, 100])
    first = datetime.now(UTC).isoformat()
    update(register.admin, name, speed_change(a, b, 80))
    assert speeds() == (2, [80, 100])
    publish(register.admin, name, dataset(*railway_line(a, b, c), section(a, c, line="2", length=15)))
    assert speeds() == (3, [100])
    third = datetime.now(UTC).isoformat()
    publish(register.admin, name, dataset(*railway_line(a, b, c, speed=60)), allow_withdrawals=True)
    assert speeds() == (4, [60, 60])
    assert speeds(known_at=first) == (1, [100, 100])
    assert speeds(known_at=third) == (3, [100])


def test_a_route_and_a_check_refuse_a_bad_query_alike(register, line):
    name, (a, b, c) = line
    for fault, kind in [
        ({"to": a}, "same-point"),
        ({"to": "Qqqzzzxxx"}, "unknown-point"),
        ({"datasets": f"{name},NOWHERE"}, "unknown-dataset"),
        ({"parameters": "colour"}, "unknown-parameter"),
        ({"avoid": b}, "no-route"),
        ({"via": f"{b},{a}", "avoid": b}, "point-avoided"),
        ({"by": "prettiest"}, "invalid-request"),
    ]:
        query = {"from": a, "to": c} | fault
        for response in (
            register.admin.get("/routes", params=query),
            register.admin.post("/route-checks", json=query | {"vehicle": {"own_power": True}}),
        ):
            assert (response.status_code, response.json()["type"]) == (422, f"urn:rinf:problem:{kind}")


def test_the_commands_take_station_names_and_a_vehicle_file(register, line, tmp_path):
    _, (a, b, c) = line
    vehicle = tmp_path / "vehicle.json"

    def rinf(command, *arguments):
        return CliRunner().invoke(
            app, [command, f"Station {a}", f"station {c}", *arguments, "--url", register.url]
        )

    route = rinf("route", "--parameter", "IPP_MaxSpeed")
    assert route.exit_code == 0, route.output
    assert all(text in route.output for text in ("20.000 km", f"Station {b}", "100 km/h"))
    vehicle.write_text('{"own_power": true}')
    assert "unknown" in rinf("check", "--vehicle", str(vehicle)).output
    assert json.loads(rinf("check", "--vehicle", str(vehicle), "--json").stdout)["route"]["from"]["id"] == a
    vehicle.write_text("{broken")
    broken = rinf("check", "--vehicle", str(vehicle))
    assert (broken.exit_code, "not valid JSON" in broken.output) == (2, True)
