"""A small network with an undertaking's saved route on it."""

from rinf_contracts.rights import Role
from tests.harness.accounts import account, sql
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until

GAUGE, STANDARD, BROAD = "ITP_NomGauge", "30", "40"


class Triangle:
    """A to C is 20 km by B, and 30 km by D."""

    def __init__(self, register):
        self.register, self.name = register, new_name()
        self.a, self.b, self.c, self.d = self.ids = [new_name() for _ in range(4)]
        self.manager = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.name]).client
        undertaking = account(register, Role.RAILWAY_UNDERTAKING)
        self.client, self.organisation = undertaking.client, undertaking.organisation
        self.publish("ab", "bc", "ad", "dc")
        self.vehicle = self.post("/vehicles", track_gauges=[1435])["id"]
        self.saved = self.post("/saved-routes", **{"from": self.a, "to": self.c}, vehicle=self.vehicle)
        self.path, self.seen = f"/saved-routes/{self.saved['id']}", 0

    def publish(self, *pairs, further=()):
        points = [point(id, f"{letter}-town") for letter, id in zip("ABCD", self.ids, strict=True)]
        rails = track("1", parameter(GAUGE, STANDARD))
        sections = [
            section(*(getattr(self, end) for end in pair), rails, length=15 if "d" in pair else 10)
            for pair in pairs
        ]
        publish(self.manager, self.name, dataset(*points, *sections, *further), allow_withdrawals=True)

    def post(self, path, **body):
        answer = self.client.post(path, json=body)
        assert answer.is_success, answer.text
        return answer.json()

    def save(self, name, start, end):
        return self.post("/saved-routes", **{"from": start, "to": end}, name=name, vehicle=self.vehicle)

    def settle(self):
        """Waits until the dataset's versions have queued their checks, and the organisation has none due."""
        # The watcher takes a dataset's decisions in order, and the answer to a dry run waits for it.
        submit(self.manager, self.name, dataset(point(self.a)), dry_run=True, allow_withdrawals=True)
        busy = "organisation = $1 AND (claim IS NOT NULL OR due_at <= now())"
        query = f"SELECT FROM undertakings.saved_routes WHERE {busy}"
        wait_until(lambda: not sql(self.register, query, self.organisation))

    def change(self, start, end, value, **rest):
        status = update(self.manager, self.name, speed_change(start, end, value, **rest))
        assert status["status"] == "published", status
        return status

    def next_check(self):
        """Once no check is due or under way."""
        idle = "claim IS NULL AND coalesce(due_at > now(), true)"
        query = f"SELECT due_at FROM undertakings.saved_routes WHERE id = $1 AND {idle}"
        return wait_until(lambda: sql(self.register, query, self.saved["id"]))[0]["due_at"]

    def alerts(self, kind):
        return [
            each for each in self.client.get("/alerts?limit=10000").json()["items"] if each["kind"] == kind
        ]

    def next_alert(self):
        wait_until(lambda: len(self.alerts("route_verdict")) > self.seen, 60)
        self.seen += 1
        alerts = self.alerts("route_verdict")
        assert len(alerts) == self.seen
        return alerts[0]
