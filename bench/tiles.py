"""Measures the map of the large sample network: its legend, and its tiles with a cold and a warm cache.

A second network has topology, for the tiles of tracks and for track diagrams.
"""

import math
from collections.abc import Iterator
from functools import partial
from random import Random
from statistics import median

from bench.harness.environment import Environment, load_files
from bench.harness.measurements import Measurement, summarise_latency, time_call
from rinf_cli.client import Client, Json
from rinf_cli.sample import generate

_ZOOMS = (range(2, 6), range(6, 9), range(9, 13))
_TRACK_ZOOMS = (range(12, 14), range(14, 17))
_PLACES = 25
_POINTS_WITH_TOPOLOGY = 21_500
"""About 180,000 linear elements."""


def tile_path(section: Json, zoom: int) -> str:
    east = section["start_longitude"] / 360 + 0.5
    south = 0.5 - math.asinh(math.tan(math.radians(section["start_latitude"]))) / math.tau
    return f"/tiles/{zoom}/{int(east * 2**zoom)}/{int(south * 2**zoom)}.mvt"


def measure_tiles(
    client: Client, sections: list[Json], zooms: range, noun: str = "Tiles"
) -> Iterator[Measurement]:
    paths = sorted({tile_path(section, zoom) for section in sections for zoom in zooms})
    fetches = [partial(client.request, "GET", path, params={"colour": "speed"}) for path in paths]
    label = f"{noun} of zoom {zooms[0]} to {zooms[-1]}"
    for state, target in (("cold", 500), ("warm", 50)):
        times = [1000 * time_call(fetch) for fetch in fetches]
        yield summarise_latency(f"{label}, {state}, p95", times, target, f"{len(times)} tiles")
    sizes = [len(fetch().content) / 1000 for fetch in fetches]
    note = f"Median {median(sizes):.0f} kB, unpacked."
    yield Measurement(f"{label}, the largest", max(sizes), "kB", 500, note)


def choose_sections(client: Client) -> list[Json]:
    sections = [
        section
        for dataset in client.get("/datasets")["items"]
        for section in client.get("/sections", dataset=dataset["name"], limit=200)["items"]
        if section["start_latitude"] is not None
    ]
    return Random(1).choices(sections, k=_PLACES)


def measure_track_level(env: Environment) -> Iterator[Measurement]:
    files = {}
    for country in generate(size=min(env.points, _POINTS_WITH_TOPOLOGY)):
        files[country.code] = env.folder / f"tracks-{country.code}.json"
        with files[country.code].open("wb") as stream:
            country.write_with_topology(stream)
    with env.start_register() as (_, client):
        load_files(client, files)
        count = sum(client.get(f"/datasets/{name}")["counts"]["linear_elements"] for name in files)
        taken = time_call(partial(client.get, "/tiles/legend", colour="speed"))
        yield Measurement("Map with tracks, first legend", taken, "s", 10, f"{count:,} linear elements.")
        chosen = choose_sections(client)
        for zooms in _TRACK_ZOOMS:
            yield from measure_tiles(client, chosen, zooms, "Tiles with tracks")
        times = [1000 * time_call(partial(client.get, f"/track-diagrams/{each['start']}")) for each in chosen]
        yield summarise_latency("A track diagram, p95", times, 500, f"{len(times)} points")


def measure(env: Environment) -> Iterator[Measurement]:
    client = env.large_register().client
    for label, theme, target in (("first", "speed", 10), ("another theme's", "electrification", 3)):
        taken = time_call(partial(client.get, "/tiles/legend", colour=theme))
        yield Measurement(f"Map, {label} legend", taken, "s", target, f"Among {env.points:,} points.")
    chosen = choose_sections(client)
    for zooms in _ZOOMS:
        yield from measure_tiles(client, chosen, zooms)
    yield from measure_track_level(env)
