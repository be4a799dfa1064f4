"""Measures the latency from posting a partial update to its alert at a subscriber's webhook."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from bench.harness.environment import Environment, require_published
from bench.harness.measurements import Measurement, summarise_latency
from bench.updating import build_speed_changes, post_update
from rinf_cli.client import Client, Json
from tests.harness.receivers import ALLOW_LOOPBACK, Receiver

_DATASET = "LARGE"
_ROUNDS = 200
_WARM_UP = 10
_OTHERS = 10_000


def measure(env: Environment) -> Iterator[Measurement]:
    with env.start_register(**ALLOW_LOOPBACK) as (_, client), Receiver() as receiver:
        require_published(client.submit(env.national_file, _DATASET))
        changes = build_speed_changes(client, _DATASET)
        updated, untouched = changes[: len(changes) // 2], changes[len(changes) // 2 :]
        _subscribe(client, {"datasets": [_DATASET]}, channels={"webhook": {"url": receiver.url}})
        yield _measure_latency("Update to webhook, p95", client, receiver, updated)
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(lambda n: _subscribe(client, _unmatched_filter(n, untouched)), range(_OTHERS)))
        yield _measure_latency(f"The same with {_OTHERS:,} other subscriptions", client, receiver, updated)


def _subscribe(client: Client, filter: Json, **rest: Json) -> None:
    client.request("POST", "/subscriptions", json={"filter": filter, **rest})


def _unmatched_filter(number: int, changes: Sequence[Json]) -> Json:
    """Return a subscription filter that the timed updates do not match. Most are on the same dataset."""
    section = changes[number % len(changes)]["section"]
    filters: list[Json] = [
        {"datasets": [f"OTHER-{number}"]},
        {"datasets": [_DATASET], "lines": [f"line {number}"]},
        {"datasets": [_DATASET], "sections": [section]},
        {"points": [f"XX{number}"]},
        {"datasets": [_DATASET], "parameters": ["1.1.1.1.4.1"]},
    ]
    return filters[number % len(filters)]


def _measure_latency(name: str, client: Client, receiver: Receiver, changes: Sequence[Json]) -> Measurement:
    times = [
        _time_alert_ms(client, receiver, changes[round % len(changes)]) for round in range(_WARM_UP + _ROUNDS)
    ]
    return summarise_latency(name, times[_WARM_UP:], 300, f"{_ROUNDS} updates")


def _time_alert_ms(client: Client, receiver: Receiver, change: Json) -> float:
    before, start = len(receiver.posts), time.perf_counter()
    submission = post_update(client, _DATASET, change)
    post = receiver.wait_for(before + 1)[before]
    if post.alert["submission"] != submission:
        raise RuntimeError(f"The alert is of another submission: {post.alert}")
    return float(1000 * (post.at - start))
