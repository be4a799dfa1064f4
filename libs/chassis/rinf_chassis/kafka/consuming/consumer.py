"""Consumes a topic in a group, so that each event has its effect exactly once."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Self

from aiokafka import TopicPartition

from rinf_chassis.db.database import Database
from rinf_chassis.kafka.clients import best_effort
from rinf_chassis.kafka.consuming.applier import Applier
from rinf_chassis.kafka.consuming.delivery import Handler
from rinf_chassis.kafka.consuming.holdups import apply_until_done, stored_holdups
from rinf_chassis.kafka.consuming.lanes import Lanes, MemoryBudget
from rinf_chassis.kafka.consuming.membership import Membership
from rinf_chassis.kafka.consuming.origin import ForeignDatabaseError, require_own_log
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.consuming.refetch import refetch_records
from rinf_chassis.kafka.lag import is_kafka_reachable
from rinf_chassis.kafka.placement import Placement
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.record import Record
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_chassis.retries import backoff_delays, cancel_tasks, retry_with_backoff
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.consumer_health import ConsumerHealth, LagSnapshot, PartitionProgress
from rinf_contracts.events import Topic

logger = logging.getLogger(__name__)

_WATERMARK_SECONDS = 1.0
_TOPIC_CREATION_SECONDS = 20.0
_FOREIGN_DATABASE_RETRY_SECONDS = 10.0


class Consumer:
    """Runs `handle` in the background, until it succeeds, for each event. Instances share the partitions.

    `prepare` runs before anything is read, once the database is known to belong to the log.
    """

    def __init__(
        self,
        settings: Settings,
        database: Database,
        *,
        name: str,
        topic: Topic,
        handle: Handler,
        prepare: Callable[[LogReader], Awaitable[None]] | None = None,
    ) -> None:
        self.name = name
        self.refusal: str | None = None
        self.health = ConsumerHealth(
            name,
            topic,
            stall_seconds=settings.stall_seconds,
            stored_holdups=partial(stored_holdups, database, name),
        )
        self._database = database
        self._prepare = prepare
        self._settings = settings
        self._topic = topic
        self._topic_name = topic_name(settings, topic)
        self._group_id = f"{settings.topic_prefix}.{name}"
        self._handle = handle
        self._positions: Positions | None = None
        self._attaching = asyncio.Lock()
        self._budget = MemoryBudget()
        self._partitions: dict[int, Lanes] = {}
        self._membership: Membership | None = None
        self._stored: Mapping[int, int] = {}

    async def __aenter__(self) -> Self:
        self._tasks = [
            asyncio.create_task(self._stay_in_group()),
            asyncio.create_task(self._store_watermarks_periodically()),
        ]
        self._tasks.append(asyncio.create_task(self.health.keep(self._snapshot, self._servers_reachable)))
        return self

    async def __aexit__(self, *_: object) -> None:
        watermarks, partitions, self._partitions = self.watermarks(), self._partitions, {}
        handling = [task for lanes in partitions.values() for task in lanes.tasks]
        storing = [best_effort(self._positions.store_watermarks(watermarks))] if self._positions else []
        await asyncio.gather(cancel_tasks([*self._tasks, *handling], timeout=2.0), *storing)

    async def healthy(self) -> bool:
        """Return whether it is in its group and reading. A failing handler blocks its own key only."""
        return self._membership is not None and self._membership.healthy

    async def assign_partitions(self, partitions: Collection[int]) -> Mapping[int, int]:
        """Switch to these partitions and return their next offsets. Work on those that stay is not interrupted."""
        lost = [self._partitions.pop(number) for number in self._partitions.keys() - partitions]
        await cancel_tasks([task for lanes in lost for task in lanes.tasks], timeout=0)
        if new := set(partitions) - self._partitions.keys():
            assert self._positions, "The group is joined only after attaching"
            applier = Applier(self._positions, self._handle, self._group_id)
            process = partial(apply_until_done, applier, self.health)
            starts = await retry_with_backoff(partial(self._positions.starts, new), what="Reading positions")
            for number, start in starts.items():
                self._partitions[number] = Lanes(
                    number, start, budget=self._budget, process=process, refetch=self._refetch
                )
        return {number: lanes.next_offset for number, lanes in self._partitions.items()}

    def accept(self, record: Record) -> None:
        if lanes := self._partitions.get(record.partition):
            lanes.accept(record)

    def watermarks(self) -> Mapping[int, int]:
        return {number: lanes.watermark for number, lanes in self._partitions.items()}

    def _snapshot(self) -> LagSnapshot:
        ends = self._membership.ends if self._membership else {}
        return LagSnapshot(
            partitions={
                number: PartitionProgress(lanes.next_offset, ends.get(number, 0), lanes.unfinished)
                for number, lanes in self._partitions.items()
            },
            reading=self._membership is not None and self._membership.healthy,
            excused=self._attaching.locked() or self.refusal is not None,
            task_died=any(task.done() for task in self._tasks)
            or any(len(lanes.unfinished) > len(lanes.tasks) for lanes in self._partitions.values()),
        )

    async def _servers_reachable(self) -> bool:
        return await self._database.healthy() and await is_kafka_reachable(self._settings)

    async def _stay_in_group(self) -> None:
        for pause in backoff_delays(longest=2.0):
            started = monotonic()
            try:
                async with asyncio.timeout(_TOPIC_CREATION_SECONDS):
                    await ensure_topic(self._settings, self._topic)
                await self._attach()
                self._membership = Membership(
                    self._settings, group_id=self._group_id, topic_name=self._topic_name, owner=self
                )
                await self._membership.run()
            except ForeignDatabaseError as error:
                if self.refusal != str(error):
                    logger.error("%s reads nothing. %s", self.name, error)
                self.refusal, self.health.last_error = str(error), error
                await asyncio.sleep(_FOREIGN_DATABASE_RETRY_SECONDS)
            except Exception as error:
                logger.warning("%s needs a new Kafka client: %r", self.name, error)
                self.health.last_error = error
            await asyncio.sleep(started + pause - monotonic())

    async def _attach(self) -> None:
        """Bind to the schema as it is now. If a rebuild has replaced it, start again from its positions."""
        async with self._attaching, LogReader(self._settings) as log:
            await require_own_log(self._settings, self._database, log)
            self.refusal = None
            cluster, extent = await log.cluster_id(), await log.extent(self._topic_name)
            positions = await Positions.open(self._database, (self.name, self._topic_name), cluster, extent)
            if self._positions and self._positions.generation == positions.generation:
                return
            positions = replace(
                positions, partitions=(await Placement.find(log, self._topic_name)).partitions
            )
            if self._prepare:
                await self._prepare(log)
            stale = [task for lanes in self._partitions.values() for task in lanes.tasks]
            self._positions, self._partitions, self._stored = positions, {}, {}
            if self._membership:
                logger.info("%s resumes from the positions of its rebuilt schema", self.name)
                self._membership.seek_again()
            await cancel_tasks(stale, timeout=0)

    async def _store_watermarks_periodically(self) -> None:
        while True:
            await asyncio.sleep(_WATERMARK_SECONDS)
            await retry_with_backoff(self._store_watermarks, what="Storing watermarks")

    async def _store_watermarks(self) -> None:
        if self._positions is None:
            return
        if await self._positions.are_replaced():
            await self._attach()
        elif (watermarks := self.watermarks()) != self._stored:
            await self._positions.store_watermarks(watermarks)
            self._stored = watermarks

    async def _refetch(self, partition: int, key: str, offsets: range) -> tuple[list[Record], range]:
        attempt = partial(
            refetch_records, self._settings, TopicPartition(self._topic_name, partition), key, offsets
        )
        return await retry_with_backoff(attempt, what=f"{self.name}: reading the backlog of {key}")
