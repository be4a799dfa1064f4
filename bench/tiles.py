"""Measures the map of the large sample network: its legend, and its tiles with a cold and a warm cache."""

import math
from collections.abc import Iterator
from functools import partial
from random import Random
from statistics import median

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_latency, time_call
from rinf_cli.client import Client, Json

_ZOOMS = (range(2, 6), range(6, 9), range(9, 13))
_PLACES = 25


def tile_path(section: Json, zoom: int) -> str:
    east = section["start_longitude"] / 360 + 0.5
    south = 0.5 - math.asinh(math.tan(math.radians(section["start_latitude"]))) / math.tau
    return f"/tiles/{zoom}/{int(east * 2**zoom)}/{int(south * 2**zoom)}.mvt"


def measure_tiles(client: Client, sections: list[Json], zooms: range) -> Iterator[Measurement]:
    paths = sorted({tile_path(section, zoom) for section in sections for zoom in zooms})
    fetches = [partial(client.request, "GET", path, params={"colour": "speed"}) for path in paths]
    label = f"Tiles of zoom {zooms[0]} to {zooms[-1]}"
    for state, target in (("cold", 500), ("warm", 50)):
        times = [1000 * time_call(fetch) for fetch in fetches]
        yield summarise_latency(f"{label}, {state}, p95", times, target, f"{len(times)} tiles")
    sizes = [len(fetch().content) / 1000 for fetch in fetches]
    note = f"Median {median(sizes):.0f} kB, unpacked."
    yield Measurement(f"{label}, the largest", max(sizes), "kB", 500, note)


def measure(env: Environment) -> Iterator[Measurement]:
    client = env.large_register().client
    for label, theme, target in (("first", "speed", 10), ("another theme's", "electrification", 3)):
        taken = time_call(partial(client.get, "/tiles/legend", colour=theme))
        yield Measurement(f"Map, {label} legend", taken, "s", target, f"Among {env.points:,} points.")
    sections = [
        section
        for dataset in client.get("/datasets")["items"]
        for section in client.get("/sections", dataset=dataset["name"], limit=200)["items"]
        if section["start_latitude"] is not None
    ]
    chosen = Random(1).choices(sections, k=_PLACES)
    for zooms in _ZOOMS:
        yield from measure_tiles(client, chosen, zooms)
