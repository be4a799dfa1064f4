"""Measures the time from an update that hits 1,000 of 10,000 watched routes to its alert, on the large network."""

import random
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from bench.harness.environment import Environment, require_published
from bench.harness.measurements import Measurement, p95, time_call
from bench.routing import pick_journeys
from rinf_cli.client import Client, Json
from rinf_query.planning.trains.examples import examples
from tests.harness.accounts import sql
from tests.harness.register import Register

_VEHICLES, _HIT, _WATCHED = 25, 1000, 10_000
_KINDS = ("multi-system-locomotive", "diesel-railcar")
_GAUGE, _BROAD = "1.1.1.1.4.1", "40"
_BUSY = "SELECT FROM undertakings.saved_routes WHERE claim IS NOT NULL OR due_at <= now() + '6 s' LIMIT 1"


def measure(env: Environment) -> Iterator[Measurement]:
    register, client, _ = env.large_register()
    rng, journeys = random.Random(1), [each for each, _ in pick_journeys(client, 30)]
    ways = [client.get("/routes", **each)["legs"] for each in journeys]
    legs = ways[0]
    middle = next(n for n in range(len(legs) // 2, len(legs)) if not legs[n]["is_link"])
    pairs = [(a, z) for a in range(middle + 1) for z in range(middle, len(legs))]
    crossing = [_route(legs[a : z + 1]) for a, z in rng.sample(pairs, min(_HIT, len(pairs)))]
    ends = {legs[middle]["from"]["id"], legs[middle]["to"]["id"]}
    apart = [way for way in ways if not ends.intersection(leg["to"]["id"] for leg in way)]
    elsewhere = [_part_of(rng.choice(apart), rng) for _ in range((_WATCHED - _HIT) // _VEHICLES)]
    fleet = [_vehicle(number) for number in range(_VEHICLES)]

    others = _watch(register, client, fleet, elsewhere)
    for name, vehicles in ((f"{_VEHICLES} vehicles", fleet), ("each on a route of its own", fleet[:1])):
        routes = crossing[: _HIT // len(vehicles)]
        group = _watch(register, client, vehicles, routes)
        yield from _measure_update(client, legs[middle], name, len(vehicles) * len(routes))
        client.request("DELETE", "/saved-routes", params={"group": group})
        _revert_last(client, legs[middle]["section"]["dataset"])
    client.request("DELETE", "/saved-routes", params={"group": others})


def _route(legs: Sequence[Json]) -> Json:
    return {"from": legs[0]["from"]["id"], "to": legs[-1]["to"]["id"]}


def _part_of(legs: Sequence[Json], rng: random.Random) -> Json:
    first, last = sorted(rng.sample(range(len(legs) + 1), 2))
    return _route(legs[first:last])


def _vehicle(number: int) -> Json:
    example = examples()[_KINDS[number % len(_KINDS)]].vehicle.model_dump(mode="json", exclude_none=True)
    return example | {"name": f"Watched {number}", "max_speed_kmh": 100 + number}


def _watch(register: Register, client: Client, vehicles: Sequence[Json], routes: Sequence[Json]) -> str:
    """Watch each vehicle on each route, and wait until no check is due."""
    answer = client.request(
        "POST", "/watched-fleets", json={"vehicles": vehicles, "routes": routes}, timeout=600
    )
    while sql(register, _BUSY):
        time.sleep(1)
    return str(answer.json()["group"])


def _measure_update(client: Client, leg: Json, name: str, crossing: int) -> Iterator[Measurement]:
    section = dict(leg["section"])
    dataset, watched = section.pop("dataset"), client.get("/saved-routes", limit=1)["total"]
    tracks = client.get("/sections", dataset=dataset, line=section["line"], limit=10_000)["items"]
    [ids] = [each["track_ids"] for each in tracks if section.items() <= each.items()]
    changes = [
        {"op": "set", "section": section, "track": id, "parameter": _GAUGE, "value": _BROAD} for id in ids
    ]
    post = partial(client.request, "POST", f"/datasets/{dataset}/updates", json={"changes": changes})

    def look_up() -> float:
        time.sleep(0.02)
        return 1000 * time_call(lambda: client.get(f"/operational-points/{leg['to']['id']}"))

    def alerted() -> tuple[float, Json]:
        newest = partial(client.get, "/alerts", kind="route_verdict", limit=1, dataset=dataset)
        before, start = newest()["total"], time.perf_counter()
        require_published(client.wait(post().json()["id"]))
        while (page := newest())["total"] == before:
            time.sleep(0.05)
        return time.perf_counter() - start, page["items"][0]

    quiet = [look_up() for _ in range(50)]
    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(alerted)
        busy = [look_up(), look_up()]
        while not waiting.done():
            busy.append(look_up())
    seconds, alert = waiting.result()
    if (hit := alert["route_counts"].get("incompatible", 0)) < crossing:
        raise RuntimeError(f"{crossing} routes cross the section, but the alert says: {alert['summary']}")
    yield Measurement(
        f"Update to the alert on many routes, {name}", seconds, "s", 5, f"{hit:,} of {watched:,} hit."
    )
    note = f"Median {median(busy):.0f} ms. Before it, p95 {p95(quiet):.0f} ms."
    yield Measurement("A look-up meanwhile, p95", p95(busy), "ms", 50, note)


def _revert_last(client: Client, dataset: str) -> None:
    last = client.get(f"/datasets/{dataset}")["submission"]
    answer = client.request("POST", f"/datasets/{dataset}/updates", json={"revert": last})
    require_published(client.wait(answer.json()["id"]))
