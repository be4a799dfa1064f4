"""Polls the end offsets of the log, and has the writer catch up in batches.

It joins no consumer group: every instance needs every dataset, and keeps its position in its own snapshots.
"""

import asyncio
import math
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Self

from aiokafka.errors import KafkaError

from rinf_chassis.db.database import DATABASE_ERRORS, Database
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.consuming.failures import FailureCount
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_chassis.telemetry.consumer_health import ConsumerHealth, LagSnapshot, PartitionProgress
from rinf_chassis.telemetry.metrics import RETRIES
from rinf_contracts.events import Topic
from rinf_sparql import rebuilds
from rinf_sparql.settings import SparqlSettings
from rinf_sparql.store.origins import mapping_digest, matches_log
from rinf_sparql.store.snapshots import Origin, SnapshotTracker, StoreSnapshot, newest_snapshot
from rinf_sparql.store.suspects import suspect_of
from rinf_sparql.store.writer_process import WriterProcess

_NAME = "sparql"
_PRIORITY_GROUPS = ("validation", "projection")
_POLL_SECONDS = 0.5
_BATCH_SECONDS = 15.0
"""While the register is busy, decisions are collected for this long into one batch."""


class LogFollower:
    def __init__(self, settings: SparqlSettings, database: Database, snapshots: SnapshotTracker) -> None:
        self._settings, self._database, self._snapshots = settings, database, snapshots
        self._topic = topic_name(settings, Topic.CHANGES)
        self._mapping = mapping_digest(settings.extra_codes)
        self._ends: dict[int, int] = {}
        self._reading = self._requested = False
        self._reported = ("", False)
        self._log: LogReader | None = None
        # Lag is not an error here: the writer uses only the processor time that others leave.
        self._health = ConsumerHealth(_NAME, Topic.CHANGES, stall_seconds=math.inf)
        self._failures = FailureCount()
        self._writer = WriterProcess(
            snapshots.folder, low_priority=settings.sparql_gives_way, is_register_busy=self._is_register_busy
        )

    async def __aenter__(self) -> Self:
        self._tasks = [
            asyncio.create_task(
                retry_with_backoff(self._follow, what="Filling the store", on_failure=self._on_failure)
            ),
            asyncio.create_task(self._health.keep(self._lag_snapshot, self._database.healthy)),
        ]
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel_tasks(self._tasks)
        await self._writer.stop()

    async def snapshot(self, *, timeout: float) -> StoreSnapshot | None:
        """Return the current snapshot, waiting up to `timeout`. An empty register gets its first on request."""
        self._requested, deadline = True, monotonic() + timeout
        while self._snapshots.current is None and monotonic() < deadline:
            await asyncio.sleep(0.1)
        return self._snapshots.current

    async def _follow(self) -> None:
        await self._writer.stop()
        self._snapshots.current = self._snapshots.current and newest_snapshot(self._snapshots.folder)
        async with LogReader(self._settings) as log:
            self._log = log
            cluster, batch_at = await log.cluster_id(), monotonic()
            current = self._snapshots.current
            if current and not await matches_log(current.manifest, log, self._topic):
                self._snapshots.current = None
            while True:
                ends = {number: each.stop for number, each in (await log.extent(self._topic)).items()}
                if any(ends.get(number, 0) < end for number, end in self._ends.items()):
                    self._ends = {}
                    raise LookupError(f"{self._topic} has become shorter")
                is_idle, self._ends, self._reading = ends == self._ends, ends, True
                if monotonic() - batch_at > _BATCH_SECONDS or (is_idle and not await self._should_wait()):
                    rebuild = await self._latest_rebuild()
                    await self._catch_up(Origin(cluster, self._topic, self._mapping, rebuild))
                    batch_at = monotonic()
                await asyncio.sleep(_POLL_SECONDS)

    async def _should_wait(self) -> bool:
        return self._settings.sparql_gives_way and self._is_behind() and await self._is_register_busy()

    async def _is_register_busy(self) -> bool:
        """Return whether validation or the projection lags. A Kafka error counts as lag, so it ends no long load."""
        assert self._log
        with suppress(KafkaError, TimeoutError):
            groups = (f"{self._settings.topic_prefix}.{name}" for name in _PRIORITY_GROUPS)
            return any([await self._log.lag(group) for group in groups])
        return True

    def _is_behind(self) -> bool:
        return any(each.unfinished for each in self._lag_snapshot().partitions.values())

    async def _latest_rebuild(self) -> str:
        with suppress(*DATABASE_ERRORS):
            return await rebuilds.latest(self._database)
        return self._snapshots.current.manifest.origin.rebuild if self._snapshots.current else ""

    async def _catch_up(self, origin: Origin) -> None:
        current = self._snapshots.current
        if current and current.manifest.origin == origin:
            if self._is_behind():
                await self._write(origin, reset=False, complete=False)
        elif current or self._requested or origin.rebuild or self._is_behind():
            await self._report(origin, done=False)
            await self._writer.stop()
            # An old store keeps serving queries until the new one has all that it had.
            await self._write(origin, reset=True, complete=current is not None)
        if not self._is_behind() or (current and current.manifest.origin != origin):
            await self._report(origin, done=True)
        for path in self._snapshots.unused():
            await asyncio.to_thread(shutil.rmtree, path, ignore_errors=True)

    async def _write(self, origin: Origin, *, reset: bool, complete: bool) -> None:
        with self._reporting_holdups():
            await self._writer.write(origin, self._ends, reset=reset, complete=complete)
        self._snapshots.current = newest_snapshot(self._snapshots.folder)

    async def _report(self, origin: Origin, *, done: bool) -> None:
        """Record the progress of a rebuild, for which `rinf rebuild sparql` may be waiting."""
        if origin.rebuild and self._reported != (origin.rebuild, done):
            with suppress(*DATABASE_ERRORS):
                store = f"{socket.gethostname()}:{self._snapshots.folder}"
                await rebuilds.report(self._database, origin.rebuild, store, done=done)
                self._reported = (origin.rebuild, done)

    async def _on_failure(self, error: BaseException) -> None:
        self._reading, self._health.last_error = False, error
        RETRIES.labels(_NAME).inc()

    @contextmanager
    def _reporting_holdups(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            suspect = suspect_of(error)
            if holdup := self._failures.add(error, suspect.dataset):
                self._health.holdups[_NAME] = holdup.model_copy(update={"trace_id": suspect.trace_id})
            raise
        self._failures = FailureCount()
        self._health.holdups.clear()

    def _lag_snapshot(self) -> LagSnapshot:
        current, partitions = self._snapshots.current, {}
        for number, end in self._ends.items():
            done = current.manifest.next_offset(number) if current else 0
            partitions[number] = PartitionProgress(end, end, {str(number): done} if done < end else {})
        return LagSnapshot(partitions=partitions, reading=self._reading, excused=True)
