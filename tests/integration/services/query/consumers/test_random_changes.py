import random
from collections import Counter
from itertools import product

import pytest

from tests.harness.builders.triangle import BROAD, GAUGE, STANDARD, Triangle
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, submit

pytestmark = pytest.mark.long

SIZE = 5
OPTIONS = [{}, {}, {"by": "fastest"}, {"avoid_incompatible": True}]


class Grid:
    """A random network, which has most of the sections between neighbours."""

    def __init__(self, rng):
        self.rng, self.ids = rng, {place: new_name() for place in product(range(SIZE), repeat=2)}
        steps = [((x, y), end) for x, y in self.ids for end in ((x + 1, y), (x, y + 1)) if end in self.ids]
        self.sections = {(self.ids[a], self.ids[b]): self.values() | {"open": True} for a, b in steps}

    def values(self):
        return {
            "open": self.rng.random() < 0.6,
            "length": round(self.rng.uniform(1, 30), 3),
            "speed": self.rng.choice([40, 80, 160]),
            "gauge": self.rng.choice([STANDARD] * 4 + [BROAD]),
        }

    def change(self):
        for held in self.rng.sample(list(self.sections.values()), 3):
            name, value = self.rng.choice([*self.values().items(), ("open", not held["open"])])
            held[name] = value

    def file(self):
        sections = [
            section(*ends, track("1", parameter(GAUGE, it["gauge"]), speed=it["speed"]), length=it["length"])
            for ends, it in self.sections.items()
            if it["open"]
        ]
        return dataset(*map(point, self.ids.values()), *sections)


def fresh(net, body):
    """The verdict, the points and the conflicts of a single check."""
    answer = net.client.post("/route-checks", json=body)
    if answer.status_code == 422:
        return "no_route", None, set()
    check = answer.json()
    conflicts = {
        (row["id"], each["from_id"], each["to_id"])
        for row in check["rows"]
        for each in row["stretches"]
        if each["outcome"] == "incompatible"
    }
    return check["verdict"], [body["from"], *(leg["to"]["id"] for leg in check["route"]["legs"])], conflicts


def stored(standing):
    conflicts = [each for each in standing["obstacles"] if each["outcome"] == "incompatible"]
    places = {(each["check"], each["from_id"], each["to_id"]) for each in conflicts}
    return standing["verdict"], standing["way"] and standing["way"]["points"], places


def test_after_any_change_watched_routes_equal_fresh_checks_and_its_dry_run_foretold_it(register):
    rng, net = random.Random(7), Triangle(register)
    net.client.delete(net.path).raise_for_status()
    grid, bodies = Grid(rng), {}
    publish(net.manager, net.name, grid.file(), allow_withdrawals=True)
    vehicles = [net.vehicle, net.post("/vehicles", track_gauges=[1520], max_speed_kmh=60)["id"]]
    for _ in range(12):
        ends = dict(zip(("from", "to"), rng.sample(list(grid.ids.values()), 2), strict=True)) | rng.choice(
            OPTIONS
        )
        for body in (ends | {"vehicle": vehicle} for vehicle in vehicles):
            bodies[net.post("/saved-routes", **body)["id"]] = body
    before, seen = {id: fresh(net, body) for id, body in bodies.items()}, Counter()
    for _ in range(20):
        grid.change()
        foretold = submit(net.manager, net.name, grid.file(), dry_run=True, allow_withdrawals=True)
        submit(net.manager, net.name, grid.file(), allow_withdrawals=True)
        after = {id: fresh(net, body) for id, body in bodies.items()}
        net.settle()
        listed = {each["id"]: each["outlook"][0] for each in net.client.get("/saved-routes").json()["items"]}
        assert {id: stored(each) for id, each in listed.items()} == after
        for id, standing in listed.items():
            if standing["verdict"] == "incompatible" and standing["alternative"]:
                detour = fresh(net, bodies[id] | {"avoid_incompatible": True})
                assert standing["alternative"]["points"] == detour[1]

        order = ["unknown", "incompatible", "no_route"]
        pairs = [(before[id], after[id]) for id in bodies]
        counts = {
            "broken": sum(order.index(old[0]) < order.index(new[0]) for old, new in pairs),
            "mended": sum(old[0] != new[0] == "unknown" for old, new in pairs),
            "moved": sum(bool(old[1] and new[1] and old[1] != new[1]) for old, new in pairs),
        }
        assert {name: foretold["watched_routes"][name] for name in counts} == counts
        before = after
        seen.update(counts)
    assert min(seen.values()) > 0
