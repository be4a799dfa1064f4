"""A partial update, from POST to a subscriber's webhook."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from bench.harness.measuring import Figure, p95
from bench.harness.setting import Setting, published
from bench.updating import post_update, speed_changes
from rinf_cli.client import Client, Json
from tests.harness.receivers import ALLOW_LOOPBACK, Receiver

_DATASET = "LARGE"
_ROUNDS = 200
_WARM_UP = 10
_OTHERS = 10_000


def measure(setting: Setting) -> Iterator[Figure]:
    with setting.register(**ALLOW_LOOPBACK) as (_, client), Receiver() as receiver:
        published(client.submit(setting.national_file, _DATASET))
        changes = speed_changes(client, _DATASET)
        updated, untouched = changes[: len(changes) // 2], changes[len(changes) // 2 :]
        _subscribe(client, {"datasets": [_DATASET]}, channels={"webhook": {"url": receiver.url}})
        yield _figure("Update to webhook, p95", client, receiver, updated)
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(lambda number: _subscribe(client, _other(number, untouched)), range(_OTHERS)))
        yield _figure(f"The same with {_OTHERS:,} other subscriptions", client, receiver, updated)


def _subscribe(client: Client, filter: Json, **rest: Json) -> None:
    client.request("POST", "/subscriptions", json={"filter": filter, **rest})


def _other(number: int, changes: Sequence[Json]) -> Json:
    """Most watch the same dataset, but other things in it."""
    section = changes[number % len(changes)]["section"]
    filters: list[Json] = [
        {"datasets": [f"OTHER-{number}"]},
        {"datasets": [_DATASET], "lines": [f"line {number}"]},
        {"datasets": [_DATASET], "sections": [section]},
        {"points": [f"XX{number}"]},
        {"datasets": [_DATASET], "parameters": ["1.1.1.1.4.1"]},
    ]
    return filters[number % len(filters)]


def _figure(name: str, client: Client, receiver: Receiver, changes: Sequence[Json]) -> Figure:
    times = [
        _milliseconds(client, receiver, changes[round % len(changes)]) for round in range(_WARM_UP + _ROUNDS)
    ]
    measured = times[_WARM_UP:]
    return Figure(name, p95(measured), "ms", 300, f"Median {median(measured):.0f} ms, {_ROUNDS} updates.")


def _milliseconds(client: Client, receiver: Receiver, change: Json) -> float:
    before, start = len(receiver.posts), time.perf_counter()
    submission = post_update(client, _DATASET, change)
    post = receiver.wait_for(before + 1)[before]
    if post.alert["submission"] != submission:
        raise RuntimeError(f"The alert is of another submission: {post.alert}")
    return float(1000 * (post.at - start))
