"""Measures a vehicle against the whole large network: at first, after an update, and what other readers notice.

It changes the speed of three tracks, so it runs late.
"""

import threading
from collections.abc import Iterator
from functools import partial
from statistics import median

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_latency, time_call
from bench.tiles import choose_sections, tile_path
from bench.updating import build_speed_changes, update_and_wait
from rinf_cli.client import Client, Json
from rinf_query.planning.trains.examples import examples

_UPDATES = 3


def _read_until(done: threading.Event, client: Client, section: Json, times: list[float]) -> None:
    while not done.wait(0.02):
        times.append(1000 * time_call(partial(client.get, f"/operational-points/{section['start']}")))


def measure(env: Environment) -> Iterator[Measurement]:
    register, client, _ = env.large_register()
    sections = choose_sections(client)
    asked = {"depot": sections[0]["start"]}
    client.get("/routes", **{"from": asked["depot"], "to": sections[0]["end"]})  # The graph is loaded.

    def check(vehicle: str) -> float:
        return time_call(partial(client.request, "POST", "/area-checks", json=asked | {"vehicle": vehicle}))

    done, meanwhile = threading.Event(), list[float]()
    with Client(register.url, register.token) as other:
        look_up = partial(other.get, f"/operational-points/{asked['depot']}")
        idle = median(1000 * time_call(look_up) for _ in range(50))
        reader = threading.Thread(target=_read_until, args=(done, other, sections[0], meanwhile))
        reader.start()
        first = {vehicle: check(vehicle) for vehicle in examples()}
        done.set()
        reader.join()
    note = f"Median {median(first.values()):.2f} s, with a depot, among {env.points:,} points."
    yield Measurement("Area check, the slowest example", max(first.values()), "s", 10, note)
    yield summarise_latency("A look-up meanwhile, p95", meanwhile, 50, f"against {idle:.0f} ms before")

    vehicle, again = "dc-multiple-unit", []
    check(vehicle)
    dataset = sections[0]["dataset"]
    for change in build_speed_changes(client, dataset, 10)[:_UPDATES]:
        update_and_wait(client, dataset, change)
        again.append(check(vehicle))
    yield Measurement(
        "Area check after an update, the slowest", max(again), "s", 1, f"Median {median(again):.2f} s."
    )

    paths = sorted({tile_path(section, zoom) for section in sections[:8] for zoom in (3, 5, 7, 9, 12)})
    tile = partial(client.request, "GET", params=asked | {"vehicle": vehicle})
    client.get("/tiles/legend")  # The map is loaded.
    times = [1000 * time_call(partial(tile, f"/area-checks{path}")) for path in paths]
    yield summarise_latency("Tiles of its map, p95", times, 500, f"{len(times)} tiles")
