from datetime import UTC, datetime, timedelta

import pytest

from rinf_contracts.rights import Role
from tests.harness.accounts import account, sql
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until

GAUGE, STANDARD, BROAD = "ITP_NomGauge", "30", "40"


class Triangle:
    """A to C is 20 km by B, and 30 km by D."""

    def __init__(self, register):
        self.register, self.name = register, new_name()
        self.a, self.b, self.c, self.d = self.ids = [new_name() for _ in range(4)]
        self.manager = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.name]).client
        self.client = account(register, Role.RAILWAY_UNDERTAKING).client
        self.publish("ab", "bc", "ad", "dc")
        self.vehicle = self.post("/vehicles", track_gauges=[1435])["id"]
        self.saved = self.post("/saved-routes", **{"from": self.a, "to": self.c}, vehicle=self.vehicle)
        self.path, self.seen = f"/saved-routes/{self.saved['id']}", 0

    def publish(self, *pairs):
        points = [point(id, f"{letter}-town") for letter, id in zip("ABCD", self.ids, strict=True)]
        rails = track("1", parameter(GAUGE, STANDARD))
        sections = [
            section(*(getattr(self, end) for end in pair), rails, length=15 if "d" in pair else 10)
            for pair in pairs
        ]
        publish(self.manager, self.name, dataset(*points, *sections), allow_withdrawals=True)

    def post(self, path, **body):
        answer = self.client.post(path, json=body)
        assert answer.is_success, answer.text
        return answer.json()

    def change(self, start, end, value, **rest):
        status = update(self.manager, self.name, speed_change(start, end, value, **rest))
        assert status["status"] == "published", status
        return status

    def alerts(self, kind):
        return [each for each in self.client.get("/alerts").json()["items"] if each["kind"] == kind]

    def next_alert(self):
        wait_until(lambda: len(self.alerts("route_verdict")) > self.seen, 30)
        self.seen += 1
        alerts = self.alerts("route_verdict")
        assert len(alerts) == self.seen
        return alerts[0]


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
