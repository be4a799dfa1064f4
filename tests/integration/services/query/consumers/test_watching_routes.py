import json
from datetime import UTC, datetime, time, timedelta

import pytest

from tests.harness.accounts import sql
from tests.harness.builders.triangle import BROAD, GAUGE, STANDARD, Triangle
from tests.harness.holdups import refusing
from tests.harness.networks import parameter, section, track
from tests.harness.submitting import accepted, new_name, speed_change
from tests.harness.waiting import wait_until


@pytest.fixture
def net(register):
    return Triangle(register)


def test_a_break_and_its_mending_each_alert_once(net):
    version = net.change(net.b, net.c, BROAD, parameter=GAUGE)["version"]
    broke = net.next_alert()
    assert (broke["verdict"], broke["dataset"], broke["version"]) == ("incompatible", net.name, version)
    assert all(
        words in broke["lines"][0] for words in ("B-town to C-town", "km 10.0 to 20.0", "1520", "1435")
    )
    assert broke["lines"][-1].startswith("Best alternative: via D-town, 30.0 km (+10.0 km)")

    net.change(net.a, net.b, 90)
    net.change(net.b, net.c, STANDARD, parameter=GAUGE)
    assert "mended" in net.next_alert()["summary"]
    history = net.client.get(f"{net.path}/verdicts").json()["items"]
    assert [entry["verdict"] for entry in history] == ["unknown", "incompatible", "unknown"]


def test_an_announced_restriction_is_reported_now_with_its_days(net):
    first = datetime.now(UTC).date() + timedelta(days=30)
    last = first + timedelta(days=6)
    net.change(net.a, net.b, BROAD, parameter=GAUGE, effective_from=str(first), effective_until=str(last))
    alert = net.next_alert()
    assert alert["day"] == str(first)
    assert f"until {last.day} {last:%B %Y}" in alert["summary"]
    outlook = net.client.get(net.path).json()["outlook"]
    assert [each["verdict"] for each in outlook] == ["unknown", "incompatible", "unknown"]


def test_a_shorter_line_that_is_yet_to_open_is_reported_and_checked_at_its_midnight(net):
    first = datetime.now(UTC).date() + timedelta(days=2)
    broad = track("1", parameter(GAUGE, BROAD))
    net.publish("ab", "bc", "ad", further=[section(net.d, net.c, broad, length=1, valid=(first,))])
    alert = net.next_alert()
    assert (alert["verdict"], alert["day"]) == ("incompatible", str(first))
    assert net.client.get(net.path).json()["verdict"] == "unknown"
    assert net.next_check() <= datetime.combine(first, time.min, UTC)


def test_editing_the_vehicle_checks_its_routes_again_and_reaches_the_routes_channels(net):
    ids = [
        net.post("/subscriptions", topic=topic, filter=filter)["id"]
        for topic, filter in [("route_verdicts", {"saved_routes": [net.saved["id"]]}), ("confirmations", {})]
    ]
    # Without a recipient, so that nothing is sent.
    insert = "INSERT INTO notify.channels (subscription, type, secret) VALUES ($1, 'email', $2) RETURNING id"
    wanted, _ = (sql(net.register, insert, id, new_name())[0]["id"] for id in ids)
    net.client.put(f"/vehicles/{net.vehicle}", json={"track_gauges": [1668]}).raise_for_status()
    alert = net.next_alert()
    assert alert["lines"][-1] == "No other route was found that this train can run."
    queued = sql(net.register, "SELECT channel FROM notify.deliveries WHERE alert = $1", alert["id"])
    assert [row["channel"] for row in queued] == [wanted]


def test_a_subscription_follows_the_route_onto_its_detour_and_through_a_cut(net):
    filter = {"saved_routes": [net.saved["id"]]}
    assert net.manager.post("/subscriptions", json={"filter": filter}).status_code == 422
    net.post("/subscriptions", filter=filter)
    net.change(net.a, net.d, 80)
    net.publish("ab", "ad", "dc")
    assert "via D-town: 30.0 km (+10.0 km)" in net.next_alert()["lines"][0]
    net.change(net.d, net.c, 70)
    wait_until(lambda: len(net.alerts("change")) == 2)
    assert [alert["version"] for alert in net.alerts("change")] == [4, 3]

    net.publish("ab", "ad")
    assert net.next_alert()["verdict"] == "no_route"
    net.publish("ab", "ad", "bc")
    assert "mended" in net.next_alert()["summary"]


def test_an_avoided_point_is_kept_by_its_id_and_one_that_is_purged_breaks_nothing(net):
    body = {"from": net.a, "to": net.c, "avoid": ["B-town"], "datasets": [net.name], "vehicle": net.vehicle}
    assert net.client.put(net.path, json=body).json()["query"]["avoid"] == [net.b]
    # History has no trace of a purged point, as of one that never was.
    purge = "UPDATE undertakings.saved_routes SET query = jsonb_set(query, '{avoid}', '[\"GONE1\"]') WHERE id = $1"
    sql(net.register, purge, net.saved["id"])
    net.change(net.a, net.d, 90)
    assert "via B-town: 20.0 km" in net.next_alert()["lines"][0]


def test_a_projection_that_is_held_up_stops_no_watcher_and_its_change_still_alerts(register, net):
    def deferred():
        return sql(register, "SELECT FROM undertakings.deferred_changes WHERE dataset = $1", net.name)

    net.next_check()
    with refusing(register, "projection.decisions", net.name):
        for change in (speed_change(net.a, net.d, 90), speed_change(net.b, net.c, BROAD, parameter=GAUGE)):
            accepted(net.manager, net.name, json.dumps({"changes": [change]}), to="updates")
        wait_until(lambda: len(deferred()) == 2)
    alert = net.next_alert()
    assert (alert["verdict"], alert["version"]) == ("incompatible", 3)
    assert deferred() == []
