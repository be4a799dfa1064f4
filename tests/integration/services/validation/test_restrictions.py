"""A restriction's way through the log, to readers and subscribers."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness.accounts import account
from tests.harness.builders.etcs_layouts import Plan
from tests.harness.builders.restricted_line import TERMS, RestrictedLine, decided
from tests.harness.builders.triangle import Triangle
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import submit
from tests.harness.waiting import wait_until


@pytest.fixture
def railway(register):
    return RestrictedLine(register)


def test_a_restriction_is_imposed_amended_and_lifted_on_both_time_axes(railway):
    client = railway.client
    imposed = decided(client, client.post(railway.path, json=TERMS | {"valid_from": "2020-01-01"}))
    assert (imposed["status"], railway.route()["running_minutes"]) == ("published", 21)
    decided(client, client.patch(f"{railway.path}/R1", json={"speed_kmh": 25}))
    assert railway.route()["running_minutes"] == 27
    assert [each["id"] for each in client.get(railway.path, params={"line": "1"}).json()["items"]] == ["R1"]
    decided(client, client.delete(f"{railway.path}/R1"))
    asked = {}, {"on": "2020-01-01"}, {"on": "2019-12-31"}, {"known_at": imposed["decided_at"]}
    assert [railway.route(**query)["running_minutes"] for query in asked] == [18, 27, 18, 21]
    assert [client.get(railway.path, params={"state": s}).json()["total"] for s in ("current", "all")] == [
        0,
        1,
    ]
    assert client.get(f"{railway.path}/R1/revisions").json()["total"] == 3
    assert client.get(f"/datasets/{railway.name}").json()["version"] == 1


def test_a_repeat_is_applied_and_audited_once_and_a_rejection_is_confirmed(railway, register):
    client, key = railway.client, {"Idempotency-Key": "once"}
    first, again = (decided(client, client.post(railway.path, json=TERMS, headers=key)) for _ in range(2))
    assert first == again
    assert client.post(railway.path, json=TERMS | {"to_km": 9}, headers=key).status_code == 422
    assert client.post(railway.path, json=TERMS | {"speed_kmh": 42}).status_code == 422
    trail = register.admin.get(
        "/audit", params={"action": "speed_restriction", "subject": railway.name}
    ).json()
    assert len(trail["items"]) == 1
    assert decided(client, client.post(railway.path, json=TERMS))["rejection"]["rule"] == "id-in-use"
    wait_until(lambda: "id-in-use" in client.get("/confirmations").text)


def test_only_the_subscribers_whom_it_touches_are_alerted(railway, register):
    undertaking, (a, b, c, d) = account(register, Role.RAILWAY_UNDERTAKING).client, railway.points
    saved = undertaking.post("/saved-routes", json={"from": a, "to": b}).json()["id"]
    own = {"datasets": [railway.name]}
    touched = [own, own | {"lines": ["1"]}, {"sections": [{"start": c, "end": b}]}, {"saved_routes": [saved]}]
    touched.append(own | {"area": {"bbox": [13.9, 50.0, 14.1, 50.1]}})
    spared = [own | {"lines": ["2"]}, {"sections": [{"start": c, "end": d}]}]
    ids = [
        undertaking.post("/subscriptions", json={"filter": each}).json()["id"] for each in touched + spared
    ]
    decided(railway.client, railway.client.post(railway.path, json=TERMS))
    alerts = wait_until(lambda: undertaking.get("/alerts").json()["items"])
    assert sorted(alert["subscription"] for alert in alerts) == sorted(ids[: len(touched)])
    assert "R1 imposed: 50 km/h on line 1, all tracks, km 8.000 to km 13.000" in alerts[0]["summary"]


def test_a_closed_point_cuts_a_watched_route_and_alerts_its_subscribers(railway, register):
    undertaking, (a, b, c, _) = account(register, Role.RAILWAY_UNDERTAKING).client, railway.points
    saved = undertaking.post(
        "/saved-routes", json={"from": a, "to": c, "vehicle": {"track_gauges": [1435]}}
    ).json()["id"]
    undertaking.post("/subscriptions", json={"filter": {"saved_routes": [saved]}}).raise_for_status()

    def verdict():
        return undertaking.get(f"/saved-routes/{saved}").json()["verdict"]

    decided(railway.client, railway.client.post(railway.path, json={"id": "R1", "point": b, "speed_kmh": 0}))
    assert (railway.route()["reason"], railway.route()["point"]["id"]) == ("closed-track", b)
    kinds = {"speed_restriction", "route_verdict"}
    wait_until(lambda: kinds <= {each["kind"] for each in undertaking.get("/alerts").json()["items"]})
    assert verdict() == "no_route"
    decided(railway.client, railway.client.delete(f"{railway.path}/R1"))
    wait_until(lambda: verdict() == "unknown")


def test_a_closure_counts_to_the_minute_and_is_found_by_its_section_even_after_a_new_file(railway):
    client, (a, b, c, d), now = railway.client, railway.points, datetime.now(UTC)
    section = {"dataset": railway.name, "line": "1", "start": a, "end": b}

    def hours(first, last):
        return [(now + timedelta(hours=each)).isoformat() for each in (first, last)]

    def amend(first, last):
        times = dict(zip(("starts_at", "ends_at"), hours(first, last), strict=True))
        assert decided(client, client.patch(f"{railway.path}/R1", json=times))["rejection"] is None

    def found(**query):
        items = client.get("/speed-restrictions", params=query).json()["items"]
        return [(each["state"], each["outdated"], each["places"][-1]["coordinates"]) for each in items]

    decided(client, client.post(railway.path, json=TERMS | {"from_km": 2, "to_km": 6, "speed_kmh": 0}))
    line = [[14, 50.017], [14, 50.051]]
    assert found(**section) == found(dataset=railway.name) == [("in_force", False, line)]
    assert found(**section | {"start": b, "end": c}) == found(point=a) == []

    amend(-2, -0.1)
    assert (railway.route()["length_km"], found(**section)) == (30, [])
    assert found(**section, state="all") == [("ended", False, line)]
    amend(1, 2)
    assert (found(**section)[0][0], found(**section, state="in_force")) == ("to_come", [])
    runs = [dict(zip(("departs_at", "arrives_at"), hours(0, end), strict=True)) for end in (0.5, 1.5)]
    assert [railway.route(**run).get("reason") for run in runs] == [None, "closed-track"]

    revisions = client.get("/speed-restriction-revisions", params=section).json()["items"]
    assert [each["action"] for each in revisions] == ["amend", "amend", "impose"]
    assert client.get("/speed-restriction-revisions", params={"point": a}).json()["total"] == 0

    submit(client, railway.name, dataset(*railway_line(a, b, c, d, line="9")), allow_withdrawals=True)
    assert railway.route(**runs[1])["speed_restriction"] == "R1"
    assert found(**section | {"line": "9"})[0][:2] == ("to_come", True)


def test_a_restriction_may_name_the_tracks_of_a_published_layout(railway):
    client, (a, b, *_) = railway.client, railway.points
    plan = Plan(id="1").add("sections", id="AB", start=a, end=b).track("T", 9000, section="AB", start_km=0.5)
    terms = {"layout": "west", "tracks": ["T"], "from_km": 1, "to_km": 6, "speed_kmh": 50}
    assert decided(client, client.post(railway.path, json=terms))["rejection"]["rule"] == "unknown-layout"
    client.put(f"/datasets/{railway.name}/layouts/west", json=plan.data).raise_for_status()
    assert decided(client, client.post(railway.path, json=terms))["rejection"] is None
    assert railway.route()["running_minutes"] == 21


def test_a_closure_moves_a_saved_route(register):
    triangle = Triangle(register)
    closure = {"line": "1", "from_point": triangle.a, "to_point": triangle.b, "speed_kmh": 0}
    triangle.publish("ab", "bc")
    triangle.next_check()
    answer = triangle.manager.post(f"/datasets/{triangle.name}/speed-restrictions", json=closure)
    assert decided(triangle.manager, answer)["status"] == "published"
    assert triangle.next_alert()["verdict"] == "no_route"


@pytest.mark.long
def test_the_commands_impose_amend_list_and_lift(railway, register):
    def rinf(line, code=0):
        result = CliRunner().invoke(
            app, line, env={"RINF_URL": register.url, "RINF_TOKEN": railway.account.token}
        )
        assert result.exit_code == code, result.output
        return result.output

    name = f"--dataset {railway.name}"
    where = "--line 1 --track 1 --from-km 0 --to-km 13 --valid-until 2999-01-01"
    assert "13,000 m" in rinf(f"restrictions impose {name} --id R1 --speed 0 {where}")
    assert "closed track" in rinf(f"route {railway.points[0]} {railway.points[1]}", 1)
    rinf(f"restrictions amend R1 {name} --speed 30 --note Culvert --long-term --clear valid-until")
    [listed] = json.loads(rinf(f"restrictions list {name} --json"))
    assert (listed["valid_until"], listed["long_term"], listed["tracks"]) == (None, True, ["1"])
    assert "Culvert" in rinf(f"restrictions list {name}")
    assert "R1: 30 km/h from 0 m to 10,000 m" in rinf(f"route {railway.points[0]} {railway.points[1]}")
    assert "has no km 99.000" in rinf(f"restrictions amend R1 {name} --to-km 99", 1)
    assert "Lifted R1" in rinf(f"restrictions lift R1 {name}")
