"""Measures what one anonymous visitor's heavy requests do to everyone else, with CZ, SK, ES and NL loaded."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle
from statistics import median

import httpx
import psutil

from bench.harness.environment import CZECH_FILE, Environment, load_files
from bench.harness.heavy_loads import LOADS, Call, Load, applied
from bench.harness.measurements import Measurement, p95, time_call
from bench.updating import build_speed_changes, post_update, update_and_wait
from rinf_cli.client import Client
from tests.harness.register import Register

_FILES = {name: CZECH_FILE.with_name(f"{name}.zip") for name in ("CZ", "SK", "ES", "NL")}
_IDLE_SECONDS, _RAMP_SECONDS, _LOADED_SECONDS = 2, 1, 8
_PAUSE_SECONDS = 0.02
_SMALL_EVERY = 8
_SAMPLE_SECONDS = 0.2
_QUIET_CORES = 0.25
_PATIENCE_SECONDS = 60
_WORKING_COMMAND = re.compile(r"rinf_sparql\.queries\.runner|^postgres: .*(\(\d+\)|parallel worker)")

Probes = dict[str, Callable[[], object]]


def measure(env: Environment) -> Iterator[Measurement]:
    if missing := [str(file) for file in _FILES.values() if not file.exists()]:
        print(f"Skipped, since it needs {', '.join(missing)}.")
        return
    # The SPARQL store is filled at once, so that filling it does not go on during the measurements.
    with env.start_register(RINF_SPARQL_GIVES_WAY="false") as (register, client):
        load_files(client, _FILES)
        while len(client.get("/sparql/status")["datasets"]) < len(_FILES):
            time.sleep(1)
        yield from measure_loads(register, client, env.loads or list(LOADS))


def measure_loads(register: Register, manager: Client, names: Sequence[str]) -> Iterator[Measurement]:
    changes = cycle(build_speed_changes(manager, "CZ", limit=20))
    submission = manager.wait(post_update(manager, "CZ", next(changes)))["id"]
    connect = partial(httpx.Client, base_url=register.url, timeout=_PATIENCE_SECONDS, trust_env=False)
    with connect() as visitor, connect(headers={"Authorization": f"Bearer {register.token}"}) as user:
        probes: Probes = {
            "look-up": partial(_send, visitor, Call("/api/v1/operational-points/CZ30000")),
            "status": partial(manager.get, f"/submissions/{submission}"),
            "update": lambda: update_and_wait(manager, "CZ", next(changes)),
        }
        for name in names:
            load = LOADS[name](manager)
            small = partial(_send, user if load.runs_away else visitor, load.small)
            yield from _measure_load(register, name, load, probes, small)


def _measure_load(
    register: Register, name: str, load: Load, probes: Probes, small: Callable[[], object]
) -> Iterator[Measurement]:
    small()  # Starts its worker process.
    idle = _sample(probes, small, _IDLE_SECONDS)
    with applied(load, register.url) as statuses:
        time.sleep(_RAMP_SECONDS)
        loaded = _sample(probes, small, _LOADED_SECONDS)
    lingering = _seconds_until_quiet(register)
    if unexpected := statuses.keys() - {422 if load.runs_away else 200, 429, 503}:
        raise RuntimeError(f"The load {name} got the statuses {unexpected}, so it is not the load intended.")
    for probe, times in loaded.items():
        before = idle[probe]
        note = f"Median {1000 * median(times):.1f} ms against {1000 * median(before):.1f} ms"
        if len(before) > 1 < len(times):
            note += f", p95 {1000 * p95(times):.0f} ms against {1000 * p95(before):.0f} ms"
        yield Measurement(f"{name}: {probe}", median(times) / median(before), "x idle", 5, f"{note}.")
    answers = ", ".join(f"{count} × {status}" for status, count in sorted(statuses.items())) or "no answer"
    yield Measurement(f"{name}: work after the clients left", lingering, "s", 2, f"They had got {answers}.")


def _sample(probes: Probes, small: Callable[[], object], seconds: float) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {name: [] for name in (*probes, "small request")}
    deadline, rounds = time.monotonic() + seconds, 0
    while time.monotonic() < deadline:
        for name, probe in probes.items():
            time.sleep(_PAUSE_SECONDS)
            times[name].append(time_call(probe))
        if rounds % _SMALL_EVERY == 0:
            times["small request"].append(time_call(small))
        rounds += 1
    return times


def _send(visitor: httpx.Client, call: Call) -> None:
    visitor.request("POST" if call.body else "GET", call.path, content=call.body).raise_for_status()


def _seconds_until_quiet(register: Register) -> float:
    """Return when the work for requests last took a quarter of a core."""
    started = busy_until = time.monotonic()
    before = _processor_seconds(register)
    while busy_until - started < _PATIENCE_SECONDS:
        time.sleep(_SAMPLE_SECONDS)
        now = _processor_seconds(register)
        if sum(used - before.get(pid, 0) for pid, used in now.items()) < _QUIET_CORES * _SAMPLE_SECONDS:
            break
        before, busy_until = now, time.monotonic()
    return busy_until - started


def _processor_seconds(register: Register) -> dict[int, float]:
    """Return the time of the query service and its workers, of PostgreSQL's backends, and of SPARQL queries."""
    query, seconds = register.pid_of("query"), {}
    for process in register.descendants():
        with suppress(psutil.Error):
            command = " ".join(process.cmdline())
            if query in (process.pid, process.ppid()) or _WORKING_COMMAND.search(command):
                seconds[process.pid] = sum(process.cpu_times()[:2])
    return seconds
