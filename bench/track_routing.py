"""Compares a route of about 1,000 km over linear elements with the same route over sections, in one register."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from statistics import median

from bench.harness.environment import Environment, load_files
from bench.harness.measurements import Measurement, time_call
from bench.routing import pick_journeys
from rinf_cli.client import Client, RegisterError
from rinf_cli.sample import generate
from rinf_cli.sample.files import save

_POINTS = 4000
_JOURNEYS = 100
_TRACKS = "-tracks"


def measure(env: Environment) -> Iterator[Measurement]:
    files = {}
    for country in generate(size=min(env.points, _POINTS)):
        for name in (country.code, country.code + _TRACKS):
            files[name] = env.folder / f"{name}.zip"
            save(country, files[name], topology=name.endswith(_TRACKS))
    plain = ",".join(name for name in files if not name.endswith(_TRACKS))
    detailed = ",".join(name for name in files if name.endswith(_TRACKS))
    with env.start_register() as (_, client):
        load_files(client, files)
        journeys = pick_journeys(client, _JOURNEYS + 1, tries=10, datasets=plain)
        first = time_call(partial(_route, client, journeys[0][0], detailed))
        # Each journey is asked once of each network, in turn, so that neither a cache nor the machine favours one.
        times = []
        for ends, _ in journeys[1:]:
            with suppress(RegisterError):  # Its tracks may not connect.
                times.append([time_call(partial(_route, client, ends, each)) for each in (plain, detailed)])
    on_sections, on_tracks = (1000 * median(each) for each in zip(*times, strict=True))
    note = (
        f"{on_tracks:.1f} ms against {on_sections:.1f} ms, medians of {len(times)} routes of "
        f"{median(km for _, km in journeys):,.0f} km. The first, which builds the graph, took {first:.1f} s."
    )
    yield Measurement("Route over linear elements", on_tracks / on_sections, "x over sections", 2, note)


def _route(client: Client, ends: dict[str, str], datasets: str) -> None:
    client.request("GET", "/routes", params=ends | {"datasets": datasets})
