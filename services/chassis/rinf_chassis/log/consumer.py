"""Giving each event of a topic its effect exactly once."""

import asyncio
import logging
from collections.abc import Collection, Mapping
from functools import partial
from time import monotonic
from typing import Self

from aiokafka import TopicPartition
from opentelemetry.trace import SpanKind

from rinf_chassis.database import Database
from rinf_chassis.log.clients import briefly
from rinf_chassis.log.delivery import Delivery, Handler
from rinf_chassis.log.lanes import Lanes, Room
from rinf_chassis.log.membership import Membership
from rinf_chassis.log.positions import Positions
from rinf_chassis.log.record import Record
from rinf_chassis.log.rereading import reread
from rinf_chassis.log.topics import ensure_topic, topic_name
from rinf_chassis.log.tracing import continued, messaging_attributes, tracer
from rinf_chassis.retrying import cancel, pauses, until_it_works
from rinf_chassis.settings import Settings
from rinf_contracts.events import Chunk, Event, Topic, UnreadableEvent, decode

logger = logging.getLogger(__name__)

_WATERMARK_SECONDS = 1.0
_TOPIC_CREATION_SECONDS = 20.0


class Consumer:
    """Runs `handle` in the background, until it succeeds, for each event. Instances share the partitions."""

    def __init__(
        self, settings: Settings, database: Database, *, name: str, topic: Topic, handle: Handler
    ) -> None:
        self.name = name
        self._settings = settings
        self._topic = topic
        self._topic_name = topic_name(settings, topic)
        self._group_id = f"{settings.topic_prefix}.{name}"
        self._handle = handle
        self._positions = Positions(database, consumer=name, topic_name=self._topic_name)
        self._room = Room()
        self._partitions: dict[int, Lanes] = {}
        self._membership: Membership | None = None
        self._stored: Mapping[int, int] = {}

    async def __aenter__(self) -> Self:
        self._tasks = [asyncio.create_task(self._stay_in_group()), asyncio.create_task(self._keep_storing())]
        return self

    async def __aexit__(self, *_: object) -> None:
        partitions, self._partitions = self._partitions, {}
        handling = [task for lanes in partitions.values() for task in lanes.tasks]
        watermarks = {number: lanes.watermark for number, lanes in partitions.items()}
        await asyncio.gather(
            cancel([*self._tasks, *handling], patience=2.0),
            briefly(self._positions.store_watermarks(watermarks)),
        )

    async def healthy(self) -> bool:
        """Whether it is in its group and reading. A failing handler holds up its own key only."""
        return self._membership is not None and self._membership.healthy

    async def take_over(self, partitions: Collection[int]) -> Mapping[int, int]:
        """Work on a partition that stays with this instance goes on through a rebalance or a new client."""
        lost = [self._partitions.pop(number) for number in self._partitions.keys() - partitions]
        await cancel([task for lanes in lost for task in lanes.tasks], patience=0)
        if new := set(partitions) - self._partitions.keys():
            starts = await until_it_works(partial(self._positions.starts, new), what="Reading positions")
            for number, start in starts.items():
                self._partitions[number] = Lanes(
                    number, start, room=self._room, process=self._process, reread=self._reread
                )
        return {number: lanes.next_offset for number, lanes in self._partitions.items()}

    def accept(self, record: Record) -> None:
        if lanes := self._partitions.get(record.partition):
            lanes.accept(record)

    def watermarks(self) -> Mapping[int, int]:
        return {number: lanes.watermark for number, lanes in self._partitions.items()}

    async def _stay_in_group(self) -> None:
        for pause in pauses(longest=2.0):
            began = monotonic()
            try:
                async with asyncio.timeout(_TOPIC_CREATION_SECONDS):
                    await ensure_topic(self._settings, self._topic)
                self._membership = Membership(
                    self._settings, group_id=self._group_id, topic_name=self._topic_name, reader=self
                )
                await self._membership.run()
            except Exception as error:
                logger.warning("%s needs a new Kafka client: %r", self.name, error)
            await asyncio.sleep(began + pause - monotonic())

    async def _keep_storing(self) -> None:
        while True:
            await asyncio.sleep(_WATERMARK_SECONDS)
            await until_it_works(self._store_watermarks, what="Storing watermarks")

    async def _store_watermarks(self) -> None:
        if (watermarks := self.watermarks()) != self._stored:
            await self._positions.store_watermarks(watermarks)
            self._stored = watermarks

    async def _reread(self, partition: int, key: str, offsets: range) -> tuple[list[Record], range]:
        attempt = partial(reread, self._settings, TopicPartition(self._topic_name, partition), key, offsets)
        return await until_it_works(attempt, what=f"{self.name}: reading the backlog of {key}")

    async def _process(self, record: Record) -> None:
        what = f"{self.name}: {record.key} at {self._topic_name}[{record.partition}]@{record.offset}"
        await until_it_works(partial(self._attempt, record, what), what=what)

    async def _attempt(self, record: Record, what: str) -> None:
        try:
            event = decode(record.value or b"")
        except UnreadableEvent as error:
            await self._positions.keep_unreadable(record, str(error))
            logger.error("%s is unreadable, and kept in log_unreadable_records: %.500s", what, error)
            return
        if isinstance(event.data, Chunk):
            await self._positions.keep_chunk(record, event.data, event.time)
        else:
            await self._deliver(event, record)

    async def _deliver(self, event: Event, record: Record) -> None:
        attributes: dict[str, str | int] = {
            **messaging_attributes("process", self._topic_name),
            "messaging.consumer.group.name": self._group_id,
            "messaging.destination.partition.id": str(record.partition),
            "messaging.kafka.message.key": record.key,
            "messaging.kafka.offset": record.offset,
            "messaging.message.id": event.id,
            "cloudevents.event_type": event.type,
        }
        context = continued(event.traceparent, event.tracestate)
        with tracer.start_as_current_span(
            f"process {self._topic_name}", context, SpanKind.CONSUMER, attributes
        ):
            await Delivery(event, record, self._positions).hand_to(self._handle)
