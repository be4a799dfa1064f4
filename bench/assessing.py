"""Measures recording assessments, and route checks that use them, over HTTP on the large sample network."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_latency, time_call
from bench.routing import pick_journeys

_VEHICLE = "diesel-railcar"
_ROUNDS = 60


def measure(env: Environment) -> Iterator[Measurement]:
    _, client, _ = env.large_register()
    journeys = [each for each, _ in pick_journeys(client, 10)]
    recorded: list[str] = []

    def assess(row: int, scope: object) -> None:
        body = {
            "vehicle": _VEHICLE,
            "row": row,
            "scope": scope,
            "outcome": "compatible",
            "reason": "Measured.",
        }
        recorded.append(client.request("POST", "/assessments", json=body).json()["id"])

    times = [1000 * time_call(partial(assess, row, {"route": journeys[0]})) for row in range(1, 46)]
    yield summarise_latency("Assessment of a route, p95", times, 500, f"on {env.points:,} points")
    for name, row in (("tracks", 7), ("platforms", 34)):
        seconds = time_call(partial(assess, row, {"datasets": []}))
        yield Measurement(f"Assessment of the {name} of every dataset", seconds, "s", 30)
    post = partial(client.request, "POST", "/route-checks")
    checks = [each | {"vehicle": _VEHICLE} for each in islice(cycle(journeys), _ROUNDS)]
    times = [1000 * time_call(partial(post, json=each)) for each in checks]
    yield summarise_latency("Route check with assessments, p95", times, 150, f"{len(recorded)} assessments")
    for id in recorded:
        client.request("DELETE", f"/assessments/{id}")
