import json
import random
from collections import Counter

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_query.planning.trains.examples import examples
from tests.harness.builders.triangle import Triangle

WHEELS = 11


def single_verdict(client, body, cell):
    given = {name: value for name, value in body["routes"][cell["route"]].items() if name != "name"}
    given |= {"vehicle": body["vehicles"][cell["vehicle"]], "on": body.get("on")}
    answer = client.post("/route-checks", json=given)
    return "no-route" if answer.status_code == 422 else answer.json()["verdict"]


@pytest.fixture(scope="module")
def net(register):
    return Triangle(register)


def test_cells_are_those_of_single_checks_with_assessments_and_bad_items_are_named(net):
    scope = {"sections": [{"dataset": net.name, "line": "1", "start": net.a, "end": net.b}]}
    net.post(
        "/assessments",
        vehicle=net.vehicle,
        row=WHEELS,
        scope=scope,
        outcome="incompatible",
        reason="Report 3.",
    )
    ends = {"from": net.a, "to": net.c}
    body = {
        "vehicles": [net.vehicle, {"track_gauges": [1520]}, "no-such-vehicle", "diesel-railcar"],
        "routes": [ends, ends | {"avoid_incompatible": True}, ends | {"to": "Nowhere 9"}, {"from": net.a}],
    }
    check = net.post("/fleet-checks", **body)
    assert [(each["vehicle"], each["route"]) for each in check["problems"]] == [
        (2, None),
        (None, 2),
        (None, 3),
    ]
    verdicts = [cell["verdict"] for cell in check["cells"]]
    assert verdicts == [single_verdict(net.client, body, cell) for cell in check["cells"]]
    assert (verdicts[:3], len(verdicts)) == (["incompatible", "unknown", "no-route"], 9)
    assert (check["cells"][0]["assessed"], check["cells"][1]["length_km"]) == (True, 30)


def test_sheets_are_checked_saved_and_watched_once_however_often_they_are_given(net, tmp_path):
    vehicles, routes, output = (tmp_path / name for name in ("vehicles.csv", "routes.csv", "matrix.xlsx"))
    vehicles.write_text(
        "Name;Track gauge;Formation\nBroad;1520;\nOdd;15;\nPair;;2 x Broad\ndiesel-railcar;;\n"
    )
    routes.write_text(f"From,To\n{net.a},{net.b}\n{net.d},{net.b}\n{net.a},Nowhere 9\n")
    token = net.client.headers["Authorization"].removeprefix("Bearer ")
    command = ["fleet", str(vehicles), str(routes), "--url", net.register.url, "--token", token, "--watch"]
    before = net.client.get("/vehicles").json()["total"]

    first = CliRunner().invoke(app, [*command, "--output", str(output)])
    assert first.exit_code == 4, first.output
    assert all(
        part in first.output for part in ("vehicles.csv, row 3", "routes.csv, row 4", "Watching 6 routes")
    )
    matrix = CalamineWorkbook.from_path(output).get_sheet_by_name("Matrix").to_python()
    assert matrix[1] == ["A-town to B-town", "incompatible", "incompatible", "unknown"]
    again = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    watched = net.client.get("/saved-routes", params={"group": again["group"]}).json()["items"]
    assert {each["id"] for each in watched} == {cell["saved_route"] for cell in again["cells"]} - {None}
    assert net.client.get("/saved-routes").json()["total"] == 6 + 1
    assert net.client.get("/vehicles").json()["total"] == before + 1


def test_a_vehicle_file_that_cannot_be_read_is_named_and_the_others_are_checked(net, tmp_path):
    files = {
        "good.json": '{"name": "Narrow", "track_gauges": [1000]}',
        "cut.json": '{"name": ',
        "odd.xml": "<html/>",
        "routes.csv": f"From,To\n{net.a},{net.b}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paths = [str(tmp_path / name) for name in files]
    check = json.loads(CliRunner().invoke(app, ["fleet", *paths, "--url", net.register.url, "--json"]).stdout)
    assert [each["source"] for each in check["problems"]] == ["cut.json", "odd.xml"]
    assert (check["vehicles"][0]["name"], check["counts"]["incompatible"]) == ("Narrow", 1)


def test_on_the_real_networks_every_cell_is_that_of_a_single_check(national, expected):
    chance, routes = random.Random(2), []
    for dataset in national.admin.get("/datasets").json()["items"]:
        query = {"dataset": dataset["name"], "on": expected["day"], "limit": 2000}
        ids = [each["id"] for each in national.admin.get("/operational-points", params=query).json()["items"]]
        for options in ({}, {"avoid_incompatible": True}, {"by": "fastest"}) * (len(ids) > 1):
            routes.append(dict(zip(("from", "to"), chance.sample(ids, 2), strict=True)) | options)
    body = {"vehicles": [*examples(), {"own_power": True}], "routes": routes, "on": expected["day"]}
    cells = national.admin.post("/fleet-checks", json=body).json()["cells"]
    verdicts = [cell["verdict"] for cell in cells]
    assert verdicts == [single_verdict(national.admin, body, cell) for cell in cells]
    assert len(Counter(verdicts)) > 1
