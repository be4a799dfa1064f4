"""Watches the end of the log, and has the writer follow it in batches.

It joins no consumer group: every instance needs every dataset, and keeps its position in its own snapshots.
"""

import asyncio
import math
import shutil
import socket
from contextlib import suppress
from time import monotonic
from typing import Self

from aiokafka.errors import KafkaError

from rinf_chassis.db.database import DATABASE_FAULTS, Database
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.retries import cancel, until_it_works
from rinf_chassis.telemetry.consumer_health import Glance, Progress, Vitals
from rinf_chassis.telemetry.metrics import RETRIES
from rinf_contracts.events import Topic
from rinf_sparql import rebuilds
from rinf_sparql.settings import SparqlSettings
from rinf_sparql.store.origins import is_of_log, mapping_digest
from rinf_sparql.store.snapshots import Origin, Shelf, Snapshot, newest
from rinf_sparql.store.writer_process import WriterProcess

_NAME = "sparql"
_AWAITED = ("validation", "projection")
_LOOK_SECONDS = 0.5
_GATHER_SECONDS = 15.0
"""While the register is busy, so many seconds of decisions make one batch."""


class Follower:
    def __init__(self, settings: SparqlSettings, database: Database, shelf: Shelf) -> None:
        self._settings, self._database, self._shelf = settings, database, shelf
        self._topic = topic_name(settings, Topic.CHANGES)
        self._mapping = mapping_digest(settings.extra_codes)
        self._ends: dict[int, int] = {}
        self._reading = self._asked = False
        self._reported = ("", False)
        self._log: LogReader | None = None
        self._writer = WriterProcess(
            shelf.folder, gives_way=settings.sparql_gives_way, is_needed_elsewhere=self._submitters_wait
        )

    async def __aenter__(self) -> Self:
        # Being far behind is no fault here: it takes only the time that others leave.
        vitals = Vitals(_NAME, Topic.CHANGES, stall_seconds=math.inf)
        self._tasks = [
            asyncio.create_task(
                until_it_works(self._follow, what="Filling the store", on_failure=self._failed)
            ),
            asyncio.create_task(vitals.keep(self._glance, self._database.healthy)),
        ]
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel(self._tasks)
        await self._writer.end()

    async def snapshot(self, *, patience: float) -> Snapshot | None:
        """An empty register has no store until somebody asks."""
        self._asked, deadline = True, monotonic() + patience
        while self._shelf.current is None and monotonic() < deadline:
            await asyncio.sleep(0.1)
        return self._shelf.current

    async def _follow(self) -> None:
        await self._writer.end()
        self._shelf.current = self._shelf.current and newest(self._shelf.folder)
        async with LogReader(self._settings) as log:
            self._log = log
            cluster, calm_at = await log.cluster_id(), monotonic()
            if (held := self._shelf.current) and not await is_of_log(held.manifest, log, self._topic):
                self._shelf.current = None
            while True:
                ends = {number: each.stop for number, each in (await log.extent(self._topic)).items()}
                if any(ends.get(number, 0) < end for number, end in self._ends.items()):
                    self._ends = {}
                    raise LookupError(f"{self._topic} has become shorter")
                is_calm, self._ends, self._reading = ends == self._ends, ends, True
                if monotonic() - calm_at > _GATHER_SECONDS or (is_calm and not await self._must_give_way()):
                    await self._catch_up(Origin(cluster, self._topic, self._mapping, await self._rebuild()))
                    calm_at = monotonic()
                await asyncio.sleep(_LOOK_SECONDS)

    async def _must_give_way(self) -> bool:
        return self._settings.sparql_gives_way and self._is_behind() and await self._submitters_wait()

    async def _submitters_wait(self) -> bool:
        """Taken for true while Kafka does not answer, which must not end a long load."""
        assert self._log
        with suppress(KafkaError, TimeoutError):
            return any([await self._log.lag(f"{self._settings.topic_prefix}.{name}") for name in _AWAITED])
        return True

    def _is_behind(self) -> bool:
        return any(each.unfinished for each in self._glance().partitions.values())

    async def _rebuild(self) -> str:
        with suppress(*DATABASE_FAULTS):
            return await rebuilds.latest(self._database)
        return self._shelf.current.manifest.origin.rebuild if self._shelf.current else ""

    async def _catch_up(self, origin: Origin) -> None:
        held = self._shelf.current
        if held and held.manifest.origin == origin:
            if self._is_behind():
                await self._write(origin, afresh=False, wholly=False)
        elif held or self._asked or origin.rebuild or self._is_behind():
            await self._report(origin, done=False)
            await self._writer.end()
            # An old store goes on answering until the new one has all that it had.
            await self._write(origin, afresh=True, wholly=held is not None)
        if not self._is_behind() or (held and held.manifest.origin != origin):
            await self._report(origin, done=True)
        for path in self._shelf.unused():
            await asyncio.to_thread(shutil.rmtree, path, ignore_errors=True)

    async def _write(self, origin: Origin, *, afresh: bool, wholly: bool) -> None:
        await self._writer.write(origin, self._ends, afresh=afresh, wholly=wholly)
        self._shelf.current = newest(self._shelf.folder)

    async def _report(self, origin: Origin, *, done: bool) -> None:
        """To a `rinf rebuild sparql` that may be waiting."""
        if origin.rebuild and self._reported != (origin.rebuild, done):
            with suppress(*DATABASE_FAULTS):
                store = f"{socket.gethostname()}:{self._shelf.folder}"
                await rebuilds.report(self._database, origin.rebuild, store, done=done)
                self._reported = (origin.rebuild, done)

    def _failed(self) -> None:
        self._reading = False
        RETRIES.labels(_NAME).inc()

    def _glance(self) -> Glance:
        held, partitions = self._shelf.current, {}
        for number, end in self._ends.items():
            done = held.manifest.next_offset(number) if held else 0
            partitions[number] = Progress(end, end, {str(number): done} if done < end else {})
        return Glance(partitions=partitions, reading=self._reading, excused=True)
