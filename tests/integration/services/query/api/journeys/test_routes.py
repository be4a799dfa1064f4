import asyncio
import json
from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_cli.main import app
from rinf_query.planning.network.loader import NetworkCache
from rinf_query.tables.moments import Moment
from rinf_query.tables.schemas import PROJECTION
from tests.harness.networks import dataset, point, railway_line, section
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


def test_an_avoided_point_that_is_gone_avoids_nothing_but_a_mistyped_one_is_refused(register):
    name = new_name()
    a, b, c, withdrawn, lapsed = (name + letter for letter in "ABCDE")
    kept = [
        point(a),
        point(b, f"{name} Hill West"),
        point(c),
        point(lapsed, f"{name} Dale", valid=("2020-01-01", "2021-01-01")),
        *(section(*ends) for ends in ((a, b), (b, c))),
        section(a, c, line="2", length=50),
    ]
    publish(register.admin, name, dataset(*kept, point(withdrawn, f"{name} Hill")))
    publish(register.admin, name, dataset(*kept), allow_withdrawals=True)
    register.admin.get(f"/datasets/{name}/versions").raise_for_status()

    def avoiding(text):
        answer = register.admin.get("/routes", params={"from": a, "to": c, "avoid": text}).json()
        return answer.get("length_km") or answer["type"].rpartition(":")[2]

    for gone in (withdrawn, f"{name} hill", lapsed, f"{name} Dale", f"{withdrawn},{lapsed}"):
        assert avoiding(gone) == 20, gone
    assert avoiding(f"{withdrawn},{b}") == avoiding(f"{name} Hill West") == 50
    assert avoiding("Qqqzzzxxx") == avoiding(f"{withdrawn},Qqqzzzxxx") == "unknown-point"


def test_an_update_reads_only_the_element_that_it_changes(register, line):
    name, (a, b, _) = line

    async def read_anew():
        async with Database(
            Settings(kafka_bootstrap="unused", database_url=register.database_url), PROJECTION
        ) as database:
            networks, today = NetworkCache(database), Moment(datetime.now(UTC).date())
            before = (await networks.at(today)).elements[name]
            update(register.admin, name, speed_change(a, b, 80))
            after = (await networks.at(today)).elements[name]
            return [
                (each.start, each.end)
                for key in after
                if after[key] is not before[key]
                for each in after[key]
            ]

    assert asyncio.run(read_anew()) == [(a, b)]


def test_a_slip_gets_a_suggestion_and_part_of_an_id_passes_for_no_point(register):
    name = new_name()
    points = point("XTQUOKKA", "Wombleton Parva"), point(f"{name}B")
    publish(register.admin, name, dataset(*points, section("XTQUOKKA", f"{name}B")))
    for text in ("Wombelton Parva", "XTQUOKK"):
        answer = register.admin.get("/routes", params={"from": text, "to": f"{name}B"})
        assert answer.status_code == 422
        assert "Did you mean Wombleton Parva" in answer.json()["detail"]
