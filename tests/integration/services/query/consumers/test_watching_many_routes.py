import json
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from tests.harness.accounts import sql
from tests.harness.builders.triangle import BROAD, GAUGE, STANDARD, Triangle
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, speed_change, submit
from tests.harness.waiting import wait_until


@pytest.fixture
def net(register):
    net = Triangle(register)
    net.save("Way in", net.b, net.c)
    net.save("Way back", net.c, net.a)
    net.save("Aside", net.a, net.d)
    net.settle()
    return net


def names(net, path, **query):
    answer = net.client.get(path, params=query)
    assert answer.is_success, answer.text
    return [each["name"] for each in answer.json()["items"]]


def test_one_release_gives_one_alert_that_lists_the_routes_hit(net):
    ids = {each["name"]: each["id"] for each in net.client.get("/saved-routes").json()["items"]}
    subscriptions = [
        net.post("/subscriptions", topic="route_verdicts", filter={"saved_routes": [ids[name]]})["id"]
        for name in ("Way back", "Aside")
    ]
    # Without a recipient, so that nothing is sent.
    insert = "INSERT INTO notify.channels (subscription, type, secret) VALUES ($1, 'email', $2) RETURNING id"
    wanted, _ = (sql(net.register, insert, id, new_name())[0]["id"] for id in subscriptions)

    version = net.change(net.b, net.c, BROAD, parameter=GAUGE)["version"]
    alert = net.next_alert()
    hit = ["A-town to C-town", "Way back", "Way in"]
    assert (alert["verdict"], alert["version"], alert["saved_route"]) == ("incompatible", version, None)
    assert [(each["name"], each["previous_verdict"], each["verdict"]) for each in alert["routes"]] == [
        (name, "unknown", "incompatible") for name in hit
    ]
    assert alert["link"].endswith(f"/api/v1/route-verdicts?alert={alert['id']}")
    assert names(net, "/route-verdicts", alert=alert["id"]) == hit
    assert net.manager.get("/route-verdicts", params={"alert": alert["id"]}).json()["items"] == []
    queued = sql(net.register, "SELECT channel FROM notify.deliveries WHERE alert = $1", alert["id"])
    assert [row["channel"] for row in queued] == [wanted]

    net.settle()
    newest, _ = net.client.get(f"{net.path}/verdicts").json()["items"]
    assert newest["lines"][-1].startswith("Best alternative: via D-town, 30.0 km (+10.0 km)")
    assert sorted(names(net, "/saved-routes", verdict="incompatible")) == hit
    assert names(net, "/saved-routes", verdict=["unknown", "no-route"]) == ["Aside"]

    net.publish("ab", "bc")
    assert [each["verdict"] for each in net.next_alert()["routes"]] == ["no_route", *["unknown"] * 3]
    for verdict, count in {
        "no-route": 1,
        "no_route": 1,
        "unknown": 1,
        "incompatible,unknown": 2,
        "restricted": 0,
    }.items():
        assert net.client.get("/alerts", params={"verdict": verdict}).json()["total"] == count
    assert net.client.get("/alerts?verdict=broken").status_code == 422

    net.client.put(f"/vehicles/{net.vehicle}", json={"track_gauges": [1668]}).raise_for_status()
    assert net.next_alert()["summary"].startswith("An edit of a vehicle or train affects 3 watched routes")


def test_a_dry_run_counts_the_routes_that_it_would_break_and_names_none(net):
    def counts(file, **options):
        status = submit(net.manager, net.name, file, dry_run=True, **options)
        assert net.saved["id"] not in json.dumps(status)
        assert net.client.get(f"/submissions/{status['id']}").status_code == 404
        assert status["watched_routes"].pop("status") == "counted"
        return {name: count for name, count in status["watched_routes"].items() if count}

    def update(*changes, **terms):
        return counts(json.dumps({"changes": changes, **terms}), to="updates")

    later = str(datetime.now(UTC).date() + timedelta(days=40))
    regauging = speed_change(net.a, net.b, BROAD, parameter=GAUGE)
    assert update(regauging) == update(regauging, effective_from=later) == {"touched": 2, "broken": 2}
    assert update(speed_change(net.a, net.d, 90)) == {"touched": 1}
    assert update(speed_change(net.d, net.c, BROAD, parameter=GAUGE)) == {}

    rails = track("1", parameter(GAUGE, STANDARD))
    points = [
        point(id, f"{letter}-town") for letter, id in zip("ABCD", net.ids, strict=True) if letter != "B"
    ]
    without_b = dataset(
        *points, section(net.a, net.d, rails, length=15), section(net.d, net.c, rails, length=15)
    )
    assert counts(without_b, allow_withdrawals=True) == {"touched": 3, "broken": 1, "moved": 2}

    assert names(net, "/saved-routes", verdict="unknown") == names(net, "/saved-routes")
    assert net.alerts("route_verdict") == []


def test_a_release_that_overtakes_the_first_checks_of_a_fleet_still_gives_one_alert(register):
    net = Triangle(register)
    routes = [{"from": net.b, "to": net.c}, {"from": net.c, "to": net.b}, {"from": net.c, "to": net.a}]
    group = net.post("/watched-fleets", vehicles=[net.vehicle], routes=routes)["group"]
    net.settle()
    # Put back to how saving leaves them, as if the queue were long.
    unchecked = """
        UPDATE undertakings.saved_routes SET provisional = true, priority = 2, cause = '{"kind": "saved"}'
        WHERE $1 = ANY(groups)
    """
    sql(register, unchecked, group)
    forget = "DELETE FROM undertakings.route_coverages USING undertakings.saved_routes WHERE saved_route = id"
    sql(register, f"{forget} AND $1 = ANY(groups)", group)
    holding = "UPDATE undertakings.saved_routes SET claim = $2, due_at = now() + $3 WHERE $1 = ANY(groups)"
    sql(register, holding, group, uuid4(), timedelta(hours=1))

    version = net.change(net.b, net.c, BROAD, parameter=GAUGE)["version"]
    wait_until(lambda: net.client.get(f"{net.path}/verdicts").json()["total"] == 2)
    sql(register, holding, group, None, timedelta(0))
    alert = net.next_alert()
    assert (alert["version"], alert["route_counts"]) == (version, {"incompatible": 4})
    assert net.client.delete("/saved-routes", params={"group": group}).json() == {"deleted": 3}
