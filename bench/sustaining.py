"""Updates under load: many at once, and beside a whole country."""

import asyncio
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from statistics import median

import aiohttp

from bench.harness.measuring import Figure, p95, seconds
from bench.harness.setting import Setting, published, wait_for_history, zipped_sample
from bench.updating import speed_changes, update_and_wait, update_body
from rinf_cli.client import Client, Json

_DATASETS = 20
_SECONDS = 60
_UNDER_WAY = 4
"""For each dataset. A sender waits once so many are not yet readable, so the lag cannot grow."""


def measure(setting: Setting) -> Iterator[Figure]:
    file = zipped_sample(setting.folder, 60)
    with setting.register() as (register, client):
        changes = {}
        for name in (f"LOAD-{number}" for number in range(_DATASETS)):
            published(client.submit(file, name))
            changes[name] = speed_changes(client, name)
        yield _beside_a_country(setting, client, "LOAD-0", changes["LOAD-0"])
        yield _sustained(client, register.token, changes)


def _beside_a_country(setting: Setting, client: Client, dataset: str, changes: list[Json]) -> Figure:
    times, each = [], cycle(changes)
    with ThreadPoolExecutor(1) as thread:
        country = thread.submit(client.submit, setting.national_file, "COUNTRY")
        while not country.done():
            times.append(1000 * seconds(partial(update_and_wait, client, dataset, next(each))))
            time.sleep(0.1)
        published(country.result())
    basis = f"Median {median(times):.0f} ms, {len(times)} updates."
    return Figure(
        f"Update while {setting.national_file.name} is processed, p95", p95(times), "ms", 1000, basis
    )


def _sustained(client: Client, token: str, changes: dict[str, list[Json]]) -> Figure:
    """The clock stops only when history, the slowest consumer, has caught up too."""
    start = time.perf_counter()
    sent = asyncio.run(_send_for_a_while(client.url, token, changes))
    for name in changes:
        wait_for_history(client, name)
    elapsed = time.perf_counter() - start
    basis = f"{sent:,} updates of {len(changes)} datasets, published in {elapsed:.0f} s."
    return Figure("Updates sustained", sent / elapsed, "a second", 200, basis, at_least=True)


async def _send_for_a_while(url: str, token: str, changes: dict[str, list[Json]]) -> int:
    deadline = time.monotonic() + _SECONDS

    async def keep_sending(session: aiohttp.ClientSession, dataset: str, own: Iterator[Json]) -> int:
        sent = 0
        while time.monotonic() < deadline:
            for _ in range(_UNDER_WAY):
                async with session.post(f"datasets/{dataset}/updates", json=update_body(next(own))) as answer:
                    last = (await answer.json())["id"]
            async with session.get(f"submissions/{last}?wait=60") as answer:
                published(await answer.json())
            sent += _UNDER_WAY
        return sent

    headers = {"Authorization": f"Bearer {token}"}
    async with aiohttp.ClientSession(f"{url}/api/v1/", headers=headers, raise_for_status=True) as session:
        return sum(
            await asyncio.gather(*(keep_sending(session, name, cycle(own)) for name, own in changes.items()))
        )
