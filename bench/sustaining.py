"""Measures updates under load: many at once, and while a national file is being processed."""

import asyncio
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle

import aiohttp

from bench.harness.environment import Environment, require_published, wait_for_history, write_zipped_sample
from bench.harness.measurements import Measurement, summarise_latency, time_call
from bench.updating import build_speed_changes, next_update, update_and_wait
from rinf_cli.client import Client, Json

_DATASETS = 20
_SECONDS = 60
_MAX_IN_FLIGHT = 4
"""Updates for each dataset that are not yet readable. A sender waits at this limit, so the lag cannot grow."""


def measure(env: Environment) -> Iterator[Measurement]:
    file = write_zipped_sample(env.folder, 60)
    with env.start_register() as (register, client):
        changes = {}
        for name in (f"LOAD-{number}" for number in range(_DATASETS)):
            require_published(client.submit(file, name))
            changes[name] = build_speed_changes(client, name)
        yield _measure_during_upload(env, client, "LOAD-0", changes["LOAD-0"])
        yield _measure_throughput(client, register.token, changes)


def _measure_during_upload(
    env: Environment, client: Client, dataset: str, changes: list[Json]
) -> Measurement:
    times, each = [], cycle(changes)
    with ThreadPoolExecutor(1) as thread:
        country = thread.submit(client.submit, env.national_file, "COUNTRY")
        while not country.done():
            times.append(1000 * time_call(partial(update_and_wait, client, dataset, next(each))))
            time.sleep(0.1)
        require_published(country.result())
    name = f"Update while {env.national_file.name} is processed, p95"
    return summarise_latency(name, times, 1000, f"{len(times)} updates")


def _measure_throughput(client: Client, token: str, changes: dict[str, list[Json]]) -> Measurement:
    """Measure updates a second. The clock stops only when history, the slowest consumer, has caught up."""
    start = time.perf_counter()
    sent = asyncio.run(_send_until_deadline(client.url, token, changes))
    for name in changes:
        wait_for_history(client, name)
    elapsed = time.perf_counter() - start
    note = f"{sent:,} updates of {len(changes)} datasets, published in {elapsed:.0f} s."
    return Measurement("Updates sustained", sent / elapsed, "a second", 200, note, at_least=True)


async def _send_until_deadline(url: str, token: str, changes: dict[str, list[Json]]) -> int:
    deadline = time.monotonic() + _SECONDS

    async def keep_sending(session: aiohttp.ClientSession, dataset: str, upcoming: Iterator[Json]) -> int:
        sent = 0
        while time.monotonic() < deadline:
            for _ in range(_MAX_IN_FLIGHT):
                body = next_update(next(upcoming))
                async with session.post(f"datasets/{dataset}/updates", json=body) as response:
                    last = (await response.json())["id"]
            async with session.get(f"submissions/{last}?wait=60") as response:
                require_published(await response.json())
            sent += _MAX_IN_FLIGHT
        return sent

    headers = {"Authorization": f"Bearer {token}"}
    async with aiohttp.ClientSession(f"{url}/api/v1/", headers=headers, raise_for_status=True) as session:
        senders = (keep_sending(session, name, cycle(choices)) for name, choices in changes.items())
        return sum(await asyncio.gather(*senders))
