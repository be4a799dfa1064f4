"""The map of the large sample network: its legend, and its tiles when first cut and when asked for again."""

import math
from collections.abc import Iterator
from functools import partial
from random import Random
from statistics import median

from bench.harness.measuring import Figure, p95, seconds
from bench.harness.setting import Setting
from rinf_cli.client import Client, Json

_ZOOMS = (range(2, 6), range(6, 9), range(9, 13))
_PLACES = 25


def tile_over(section: Json, zoom: int) -> str:
    east = section["start_longitude"] / 360 + 0.5
    south = 0.5 - math.asinh(math.tan(math.radians(section["start_latitude"]))) / math.tau
    return f"/tiles/{zoom}/{int(east * 2**zoom)}/{int(south * 2**zoom)}.mvt"


def tile_figures(client: Client, sections: list[Json], zooms: range) -> Iterator[Figure]:
    paths = sorted({tile_over(section, zoom) for section in sections for zoom in zooms})
    fetches = [partial(client.request, "GET", path, params={"colour": "speed"}) for path in paths]
    what = f"Tiles of zoom {zooms[0]} to {zooms[-1]}"
    for state, target in (("cold", 500), ("warm", 50)):
        times = [1000 * seconds(fetch) for fetch in fetches]
        basis = f"Median {median(times):.0f} ms, {len(times)} tiles."
        yield Figure(f"{what}, {state}, p95", p95(times), "ms", target, basis)
    sizes = [len(fetch().content) / 1000 for fetch in fetches]
    yield Figure(f"{what}, the largest", max(sizes), "kB", 500, f"Median {median(sizes):.0f} kB, unpacked.")


def measure(setting: Setting) -> Iterator[Figure]:
    client = setting.large().client
    for what, theme, target in (("first", "speed", 10), ("another theme's", "electrification", 3)):
        taken = seconds(partial(client.get, "/tiles/legend", colour=theme))
        yield Figure(f"Map, {what} legend", taken, "s", target, f"Among {setting.points:,} points.")
    sections = [
        section
        for dataset in client.get("/datasets")["items"]
        for section in client.get("/sections", dataset=dataset["name"], limit=200)["items"]
        if section["start_latitude"] is not None
    ]
    chosen = Random(1).choices(sections, k=_PLACES)
    for zooms in _ZOOMS:
        yield from tile_figures(client, chosen, zooms)
