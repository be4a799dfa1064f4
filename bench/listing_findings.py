"""Measures how soon a work list of 100,000 findings opens, fresh and after most are accepted and assigned."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from bench.harness.environment import Environment, load_files
from bench.harness.measurements import Measurement, summarise_latency, time_call
from rinf_cli.client import Client
from tests.harness.networks import dataset, parameter, point, section, track

_SECTIONS = 10_000
_ROUNDS = 20
_TARGET_MS = 200
_PATH = "/datasets/XT/work-list"


def faulty_network() -> bytes:
    """Return a line whose sections have two tracks, each with five findings of four rules."""
    faults = (
        parameter("CTD_MinAxleLoad", "5 60"),
        parameter("CTD_MaxDistEndTrainFirstAxle", "4200"),
        parameter("IHS_HABDDirecton", applicable="N"),
        parameter("Colour", "green"),
    )
    tracks = [track(id, *faults, speed="fast") for id in "12"]
    ids = [f"XT{number}" for number in range(_SECTIONS + 1)]
    points = [
        point(id, at=(round(45 + at / 1000, 3), 14), km=round(at * 0.12, 2)) for at, id in enumerate(ids)
    ]
    return bytes(dataset(*points, *(section(a, b, *tracks, length=0.12) for a, b in pairwise(ids))))


def measure_opening(client: Client, state: str) -> Iterator[Measurement]:
    groups = partial(client.get, f"{_PATH}/groups")
    first = 1000 * time_call(groups)
    count = sum(each["open"] + each["accepted"] for each in groups()["harms"])
    yield Measurement(f"Work list, {state}: first opening", first, "ms", _TARGET_MS, f"{count:,} findings.")
    requests = {
        "groups": groups,
        "first 100 findings": partial(client.get, _PATH),
        "100 of a large group": partial(client.get, _PATH, group=groups()["items"][0]["id"]),
        "trend": partial(client.get, "/datasets/XT/findings/trend"),
    }
    for name, request in requests.items():
        times = [1000 * time_call(request) for _ in range(_ROUNDS)]
        yield summarise_latency(f"Work list, {state}: {name}, p95", times, _TARGET_MS, f"{_ROUNDS} requests")


def measure(env: Environment) -> Iterator[Measurement]:
    file = env.folder / "faulty.xml"
    file.write_bytes(faulty_network())
    with env.start_register() as (_, client):
        load_files(client, {"XT": file})
        yield from measure_opening(client, "fresh")
        acceptance = {"harm": ["harmless"], "reason": "Next release", "until": "2999-01-01"}
        client.request("POST", f"{_PATH}/acceptances", json=acceptance)
        client.request("POST", f"{_PATH}/assignments", json={"harm": ["breaking", "wrong"], "to": "me"})
        yield from measure_opening(client, "all marked")
