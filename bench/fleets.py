"""Measures a fleet check of 30 vehicles on 200 routes of about 1,000 km, and what other readers notice of it."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle, islice
from statistics import median

import psutil

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, p95, time_call, track_peak_memory
from bench.routing import pick_journeys
from rinf_cli.client import Client
from rinf_contracts.vehicles import Vehicle
from rinf_query.planning.trains.examples import examples

_VEHICLES = 30
_ROUTES = 200
_CATEGORIES = ("A", "B2", "C3", "C4", "D2", "D4")
_IDLE_SECONDS = 4
_PAUSE_SECONDS = 0.05
_SAMPLED_CELLS = 100


def measure(env: Environment) -> Iterator[Measurement]:
    register, client, _ = env.large_register()
    journeys = pick_journeys(client, _ROUTES, tries=2)
    routes, vehicles = [ends for ends, _ in journeys], list(_different_vehicles())
    body = {"vehicles": vehicles, "routes": routes}
    check = partial(client.request, "POST", "/fleet-checks", json=body, timeout=600)
    with track_peak_memory(register.process.pid) as peaks:
        query = psutil.Process(register.pid_of("query"))
        started, used = time.perf_counter(), sum(query.cpu_times()[:2])
        answer = check().json()
        seconds, used = time.perf_counter() - started, sum(query.cpu_times()[:2]) - used
    for cell in answer["cells"][:: max(len(answer["cells"]) // _SAMPLED_CELLS, 1) + 1]:
        single = routes[cell["route"]] | {"vehicle": vehicles[cell["vehicle"]]}
        if client.request("POST", "/route-checks", json=single).json()["verdict"] != cell["verdict"]:
            raise RuntimeError(f"A single check differs from the cell {cell}.")
    size = f"{len(routes)} routes of {median(km for _, km in journeys):,.0f} km on {env.points:,} points"
    size = f"{used:.1f} s of processor time for {size}"
    yield Measurement(
        f"Fleet check of {_VEHICLES} new vehicles", seconds, "s", 20, f"{size}: {answer['counts']}."
    )
    yield Measurement("Peak memory of the query process", peaks[register.pid_of("query")], "MB", 700)

    with Client(register.url) as visitor, ThreadPoolExecutor(1) as pool:
        ends = cycle(routes[:10])
        probes: dict[str, Callable[[], object]] = {
            "look-up": partial(visitor.get, f"/operational-points/{routes[0]['from']}"),
            "route check": lambda: visitor.request(
                "POST", "/route-checks", json=next(ends) | {"vehicle": "diesel-railcar"}
            ),
        }
        deadline = time.monotonic() + _IDLE_SECONDS
        idle = _sample(probes, lambda: time.monotonic() > deadline)
        running = pool.submit(time_call, check)
        loaded = _sample(probes, running.done)
    for name, times in loaded.items():
        note = (
            f"Median {1000 * median(times):.1f} ms against {1000 * median(idle[name]):.1f} ms, p95 "
            f"{1000 * p95(times):.0f} ms against {1000 * p95(idle[name]):.0f} ms. It took {running.result():.1f} s."
        )
        yield Measurement(
            f"Beside a fleet check: {name}", median(times) / median(idle[name]), "x idle", 2, note
        )


def _different_vehicles() -> Iterator[dict[str, object]]:
    """Yield variants of the examples, no two with the same speed, load or length."""
    kinds = [each.vehicle for each in examples().values() if isinstance(each.vehicle, Vehicle)]
    for number, kind in enumerate(islice(cycle(kinds), _VEHICLES)):
        yield kind.model_dump(mode="json", exclude_none=True) | {
            "name": f"Vehicle {number + 1}",
            "max_speed_kmh": 80 + 2 * number,
            "axle_load_t": 15 + number / 4,
            "length_m": 20 + number,
            "line_category": _CATEGORIES[number % len(_CATEGORIES)],
        }


def _sample(probes: dict[str, Callable[[], object]], is_over: Callable[[], bool]) -> dict[str, list[float]]:
    times: dict[str, list[float]] = defaultdict(list)
    while not is_over() or min(len(times[name]) for name in probes) < 2:
        for name, probe in probes.items():
            time.sleep(_PAUSE_SECONDS)
            times[name].append(time_call(probe))
    return times
