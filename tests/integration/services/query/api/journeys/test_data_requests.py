import json
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness import networks as n
from tests.harness.accounts import account, sql
from tests.harness.in_memory.data_requests import filled, plausible, rows_of
from tests.harness.in_memory.structure import rename, split
from tests.harness.submitting import new_name, publish, update
from tests.harness.waiting import wait_until

CURVE, WHEEL = "1.1.1.1.3.7", "1.1.1.1.5.2"
WAGON = {
    "name": "Secret wagon",
    "hauled": True,
    "carries_passengers": False,
    "area_of_use": ["XT"],
    "min_wheel_diameter_mm": 840,
}
STATION_TRACK = '<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/></OPTrack>'


def file_of(start, end, *tracks):
    points = n.point(start, "Alder", inside=STATION_TRACK), n.point(end, "Birch", km=10, inside=STATION_TRACK)
    return n.dataset(*points, n.section(start, end, *tracks))


@pytest.fixture
def line(register):
    name, start, end = new_name(), f"XT{new_name()}", f"XT{new_name()}"
    manager = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[name])
    publish(manager.client, name, file_of(start, end))
    planner = account(register, Role.RAILWAY_UNDERTAKING)
    check = {"from": start, "to": end, "vehicle": WAGON}
    return SimpleNamespace(name=name, manager=manager, planner=planner, check=check)


def rinf(register, user, *arguments):
    env = {"RINF_URL": register.url, "RINF_TOKEN": user.token}
    result = CliRunner().invoke(app, [*map(str, arguments)], env=env)
    assert result.exit_code == 0, result.output
    return result.stdout


def alerts(user, kind, count=1):
    def listed():
        items = user.client.get("/alerts", params={"kind": kind}).json()["items"]
        return len(items) >= count and items

    return wait_until(listed)


def ask(user, check):
    return user.client.post("/data-requests", json=check).raise_for_status().json()["items"]


def test_a_request_is_answered_in_two_parts_and_the_undertaking_is_told(register, line, tmp_path):
    manager, planner, sheet = line.manager, line.planner, tmp_path / "sheet.csv"
    saved = planner.client.post("/vehicles", json=WAGON).json()["id"]
    asking = "ask", line.check["from"], line.check["to"], "--vehicle", saved
    [made] = json.loads(rinf(register, planner, *asking, "--json"))["items"]
    id, due = made["id"], datetime.now(UTC).date() + timedelta(days=15)
    assert rinf(register, planner, *asking).startswith(f"Already asked {line.name}")
    [alert] = alerts(manager, "data_request")
    assert (alert["data_request"], alert["day"]) == (id, str(due))
    assert alert["summary"].startswith(f"{made['company']} asks for {made['values']['asked']} values")
    assert manager.client.get(alert["link"]).content.startswith(b"PK")

    rinf(register, manager, "requests", "sheet", id, "--output", sheet)
    empty = sheet.read_bytes()
    sheet.write_bytes(filled(empty, lambda row: 300 if row["parameter"] == CURVE else ""))
    rinf(register, manager, "update", sheet, "--dataset", line.name)
    wait_until(lambda: planner.client.get(f"/data-requests/{id}").json()["values"]["provided"] == 1)
    assert CURVE not in rinf(register, manager, "requests", "ranking", "--dataset", line.name)
    assert "provided  Alder to Birch  track 1" in rinf(register, planner, "requests", "show", id)

    planner.client.delete(f"/vehicles/{saved}").raise_for_status()
    publish(
        manager.client,
        line.name,
        filled(empty, lambda row: 300 if row["parameter"] == CURVE else plausible(row)),
        to="updates",
    )
    [closed] = alerts(planner, "data_provided")
    assert (
        closed["summary"]
        == f"Alder to Birch: your request to {line.name} is closed, and the verdict is unknown"
    )
    assert [text.partition(":")[0] for text in closed["lines"][:2]] == [
        "Provided",
        "Still open, for your vehicle's description",
    ]
    assert planner.client.get(f"/data-requests/{id}").json()["status"] == "closed"
    again = planner.client.post("/data-requests", json=line.check)
    assert (again.status_code, again.json()["total"]) == (200, 0)


def test_each_manager_sees_only_its_own_request_and_no_vehicle(register, line):
    other, end = new_name(), f"XT{new_name()}"
    publish(register.admin, other, file_of(line.check["to"], end))
    made = {each["dataset"]: each["id"] for each in ask(line.planner, line.check | {"to": end})}
    client, own = line.manager.client, made[line.name]
    listed = client.get("/data-requests")
    assert [(each["id"], each["check"]) for each in listed.json()["items"]] == [(own, None)]
    assert client.get(f"/data-requests/{made[other]}").status_code == 404
    assert client.delete(f"/data-requests/{own}").status_code == 403
    seen = [listed, *(client.get(f"/data-requests/{own}/{rest}") for rest in ("values", "sheet?format=csv"))]
    assert not any("Secret" in each.text for each in seen)

    ask(
        account(register, Role.RAILWAY_UNDERTAKING),
        line.check | {"vehicle": WAGON | {"flange_lubrication": "switchable"}},
    )
    ranked = client.get(f"/datasets/{line.name}/requested-values").json()["items"]
    companies = {each["parameter"]: each["companies"] for each in ranked}
    assert (ranked[0]["companies"], companies[CURVE], companies["1.1.1.1.7.1"]) == (2, 2, 1)
    [first, *_] = client.get(f"/datasets/{line.name}/requested-values?by=place").json()["items"]
    assert (first["name"], first["requests"]) == ("Alder to Birch", 2)

    release = n.track("1", n.parameter("ILL_MinRadHorzCurve", applicable="N"))
    publish(client, line.name, file_of(line.check["from"], line.check["to"], release))
    wait_until(lambda: client.get(f"/data-requests/{own}").json()["values"]["provided"] == 1)

    sql(register, "UPDATE undertakings.data_requests SET due_on = current_date - 1 WHERE id = $1", own)
    assert " overdue " in rinf(register, line.manager, "requests", "list")
    rinf(register, line.planner, "requests", "withdraw", own)
    assert "has withdrawn" in alerts(line.manager, "data_request", 3)[0]["summary"]
    assert client.get(f"/data-requests/{own}/sheet").status_code == 409


@pytest.mark.long
def test_a_request_follows_a_split_and_a_renaming_and_is_answered_under_the_new_names(line):
    planner, manager, start, end = (
        line.planner.client,
        line.manager.client,
        line.check["from"],
        line.check["to"],
    )
    [request] = ask(line.planner, line.check)
    path = f"/data-requests/{request['id']}"
    update(manager, line.name, split(start, end, at=f"XT{new_name()}"), rename(end, f"XT{new_name()}"))

    wait_until(lambda: planner.get(path).json()["values"] != request["values"])
    after = planner.get(path).json()
    assert (after["status"], after["values"]["provided"], after["values"]["not_needed"]) == ("open", 0, 0)
    sheet = manager.get(f"{path}/sheet", params={"format": "csv"}).content
    assert {row["name"] for row in rows_of(sheet)} >= {"Alder to Halt", "Halt to Birch"}
    manager.post(f"/datasets/{line.name}/updates", content=filled(sheet)).raise_for_status()
    wait_until(lambda: planner.get(path).json()["status"] == "closed")
    assert planner.get(path).json()["values"]["provided"] == after["values"]["open"]


def test_a_presumption_counts_at_once_for_checks_requests_and_watched_routes(register, line):
    planner, path = line.planner.client, f"/datasets/{line.name}/presumptions"
    [request] = ask(line.planner, line.check)
    watched = planner.post("/saved-routes", json=line.check).json()["id"]

    def wheels(**when):
        row = register.anonymous.post("/route-checks", json=line.check | when).json()["rows"][10]
        return row["outcome"], row["presumption"]

    def is_open_when_watched():
        [standing] = planner.get(f"/saved-routes/{watched}").json()["outlook"]
        return any(each["check"] == "wheel_diameter" for each in standing["obstacles"])

    assert is_open_when_watched()
    before = datetime.now(UTC).isoformat()
    rinf(
        register,
        line.manager,
        "presumptions",
        "declare",
        WHEEL,
        "--dataset",
        line.name,
        "--reason",
        "One type",
    )
    [declared] = register.anonymous.get(path).json()["items"]
    assert (wheels(), wheels(known_at=before)) == (("compatible", declared["id"]), ("unknown", None))
    assert line.manager.client.post(path, json={"parameters": [WHEEL], "reason": "Again"}).status_code == 409
    wait_until(lambda: planner.get(f"/data-requests/{request['id']}").json()["values"]["not_needed"] == 1)
    wait_until(lambda: not is_open_when_watched())

    during = datetime.now(UTC).isoformat()
    rinf(register, line.manager, "presumptions", "withdraw", declared["id"], "--dataset", line.name)
    assert (wheels(), wheels(known_at=during)) == (("unknown", None), ("compatible", declared["id"]))
    wait_until(is_open_when_watched)
    wait_until(lambda: planner.get(f"/data-requests/{request['id']}").json()["values"]["not_needed"] == 0)
