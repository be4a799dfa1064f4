"""Measures finding and checking routes of about 1,000 km, over HTTP on the large sample network."""

import random
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import cycle, islice
from statistics import median

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_latency, time_call, track_peak_memory
from rinf_cli.client import Client, RegisterError
from rinf_query.planning.trains.examples import examples

_KM = 1000
_JOURNEYS = 30
_ROUNDS = 150


def pick_journeys(
    client: Client, count: int, tries: int = 3, **options: str
) -> list[tuple[dict[str, str], float]]:
    """Pick routes between random points, cut off at 1,000 km. On a small network, pick the longest found."""
    rng = random.Random(1)
    ids = [
        point["id"]
        for dataset in client.get("/datasets")["items"]
        for point in client.get("/operational-points", dataset=dataset["name"], limit=200)["items"]
    ]
    found = []
    for _ in range(tries * count):
        start, end = rng.sample(ids, 2)
        with suppress(RegisterError):
            legs = client.get("/routes", **{"from": start, "to": end}, **options)["legs"]
            last = next((leg for leg in legs if leg["cumulative_km"] >= _KM), legs[-1])
            found.append(({"from": start, "to": last["to"]["id"]}, last["cumulative_km"]))
    return sorted(found, key=lambda journey: abs(journey[1] - _KM))[:count]


def measure(env: Environment) -> Iterator[Measurement]:
    register, client, _ = env.large_register()
    with track_peak_memory(register.process.pid) as peaks:
        journeys = pick_journeys(client, _JOURNEYS)
        ends = [each for each, _ in islice(cycle(journeys), _ROUNDS)]
        checks = [each | {"vehicle": vehicle} for each, vehicle in zip(ends, cycle(examples()))]
        post = partial(client.request, "POST", "/route-checks")
        for name, target, requests in (
            ("Route", 25, [partial(client.request, "GET", "/routes", params=each) for each in ends]),
            ("Route check", 150, [partial(post, json=each) for each in checks]),
            (
                "Route check that avoids the incompatible",
                300,
                [partial(post, json=each | {"avoid_incompatible": True}) for each in checks],
            ),
        ):
            times = [1000 * time_call(request) for request in requests]
            km = median(km for _, km in journeys)
            yield summarise_latency(f"{name}, p95", times, target, f"{km:,.0f} km on {env.points:,} points")
    yield Measurement("Peak memory of the query process", peaks[register.pid_of("query")], "MB", 500)
