"""Keeps the graph in step with the register, by reading only the elements that differ."""

import asyncio
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Self

import asyncpg

from rinf_chassis.db.database import Connection, Database
from rinf_query.planning.network.heap import freeze_heap
from rinf_query.planning.network.snapshots import DatasetVersion, Elements, NetworkSnapshot
from rinf_query.planning.network.stored import ROUTING_KINDS, read_elements
from rinf_query.tables.elements.successions import fetch_successions_until
from rinf_query.tables.moments import Moment

_MAX_PAST_SNAPSHOTS = 2
_BATCH_ROWS = 1000
_OF_DATASET = f"kind IN ({', '.join(repr(kind.value) for kind in ROUTING_KINDS)}) AND dataset = $1"
_KEY = "kind || identity AS key"


class NetworkCache:
    """Loads and caches snapshots. Past ones share every unchanged element with the present one."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._present = NetworkSnapshot()
        self._past: list[NetworkSnapshot] = []
        self._present_lock, self._past_lock = asyncio.Lock(), asyncio.Lock()

    async def __aenter__(self) -> Self:
        """Start loading, so that the first request need not wait for it."""
        self._loading = asyncio.create_task(self.at(Moment(date.min)))
        return self

    async def __aexit__(self, *_: object) -> None:
        self._loading.cancel()
        await asyncio.gather(self._loading, return_exceptions=True)

    async def at(self, moment: Moment) -> NetworkSnapshot:
        async with self._database.pool.acquire() as connection:
            versions = await _fetch_versions(connection, moment)
        if snapshot := self._cached(versions):
            return snapshot
        if moment.known_at is None:
            async with self._present_lock:
                self._present = await self._derive(self._present, moment)
                return self._present
        present = await self.at(Moment(moment.on))
        async with self._past_lock:
            if not (snapshot := self._cached(versions)):
                snapshot = await self._derive(present, moment)
                self._past = [snapshot, *self._past][:_MAX_PAST_SNAPSHOTS]
            return snapshot

    def _cached(self, versions: Mapping[str, DatasetVersion]) -> NetworkSnapshot | None:
        return next((each for each in (self._present, *self._past) if each.versions == versions), None)

    async def _derive(self, base: NetworkSnapshot, moment: Moment) -> NetworkSnapshot:
        async with (
            self._database.pool.acquire() as connection,
            connection.transaction(isolation="repeatable_read", readonly=True),
        ):
            # Lock before the first read, so that a rebuild cannot swap the tables during it.
            await connection.execute("LOCK datasets, decisions, elements, successions IN ACCESS SHARE MODE")
            versions = await _fetch_versions(connection, moment)
            changed = {
                name: await _sync_elements(connection, moment, base, name, version)
                for name, version in versions.items()
                if version != base.versions.get(name)
            }
            successions = await fetch_successions_until(
                connection, {it: versions[it].number for it in changed}
            )
        if versions == base.versions:
            return base
        snapshot = await asyncio.to_thread(base.at, versions, changed, successions)
        if len(snapshot.graph.sections) - len(base.graph.sections) > _BATCH_ROWS:
            freeze_heap()
        return snapshot


async def _fetch_versions(connection: Connection, moment: Moment) -> dict[str, DatasetVersion]:
    rows = await connection.fetch(f"SELECT name, version, submission FROM {moment.datasets}")
    return {name: DatasetVersion(number, submission) for name, number, submission in rows}


async def _sync_elements(
    connection: Connection, moment: Moment, base: NetworkSnapshot, dataset: str, wanted: DatasetVersion
) -> Elements:
    held = base.versions.get(dataset)
    on_this_log = "SELECT true FROM decisions WHERE id = $1 AND version = $2"
    if held is None or not await connection.fetchval(on_this_log, held.submission, held.number):
        return await _fetch_elements(connection, moment, dataset, "since_version > $2", 0)
    elements = base.elements[dataset] | await _fetch_elements(
        connection, moment, dataset, "since_version > $2", held.number
    )
    source = f"FROM {moment.elements} WHERE {_OF_DATASET} AND period = 0"
    # Going forward, only withdrawals are left to find, and the count shows whether there are any.
    if wanted.number > held.number and len(elements) == await connection.fetchval(
        f"SELECT count(*) {source}", dataset
    ):
        return elements
    listed = await connection.fetch(f"SELECT {_KEY}, since_version, identity {source}", dataset)
    kept = {
        key: same
        for key, since, _ in listed
        if (same := elements.get(key)) and same[0].since_version == since
    }
    lacking = [identity for key, _, identity in listed if key not in kept]
    return await _fetch_elements(connection, moment, dataset, "identity = ANY($2)", lacking) | kept


async def _fetch_elements(
    connection: Connection, moment: Moment, dataset: str, condition: str, value: object
) -> Elements:
    cursor = await connection.cursor(
        f"SELECT {_KEY}, since_version, body FROM {moment.elements} WHERE {_OF_DATASET} AND {condition}",
        dataset,
        value,
    )
    elements: Elements = {}
    while rows := await cursor.fetch(_BATCH_ROWS):
        await asyncio.to_thread(_decode_into, elements, dataset, rows)
    return elements


def _decode_into(elements: Elements, dataset: str, rows: Sequence[asyncpg.Record]) -> None:
    read = read_elements(dataset, [(row["since_version"], row["body"]) for row in rows])
    for row, element in zip(rows, read, strict=True):
        elements[row["key"]] = (*elements.get(row["key"], ()), element)
