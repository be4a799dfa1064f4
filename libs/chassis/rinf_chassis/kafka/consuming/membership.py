"""One life of a FastStream subscriber in its group: joining, reading, and noticing that it is stuck."""

import asyncio
import logging
from collections.abc import Collection, Mapping
from time import monotonic
from typing import Protocol

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError
from faststream import AckPolicy
from faststream.kafka import KafkaBroker
from faststream.message import StreamMessage

from rinf_chassis.kafka.clients import abort_consumer, bootstrap_servers, briefly, security
from rinf_chassis.kafka.record import Record
from rinf_chassis.retries import cancel
from rinf_chassis.settings import Settings

logger = logging.getLogger(__name__)

STUCK_SECONDS = 15.0
# Joining waits for members that died without leaving, which takes their session time-out.
_JOIN_SECONDS = 45.0
_PROBE_SECONDS = 1.0
_PROBE_PATIENCE_SECONDS = 4.0
_GATHERING_SECONDS_PER_RECORD = 0.015
_LONGEST_GATHERING_SECONDS = 0.06


class Stuck(Exception):
    """The client no longer reads, and only a new one may."""


class Reader(Protocol):
    async def take_over(self, partitions: Collection[int]) -> Mapping[int, int]:
        """Give up all other partitions, and say from which offset to read each of these."""

    def accept(self, record: Record) -> None: ...

    def watermarks(self) -> Mapping[int, int]: ...


class Membership(ConsumerRebalanceListener):  # type: ignore[misc]
    def __init__(self, settings: Settings, *, group_id: str, topic_name: str, reader: Reader) -> None:
        self._topic_name = topic_name
        self._reader = reader
        self._broker = KafkaBroker(
            bootstrap_servers(settings),
            security=security(settings),
            client_id=group_id,
            consumer_only=True,
            allow_auto_create_topics=False,
            apply_types=False,
            logger=None,
        )
        self._subscriber = self._broker.subscriber(
            topic_name,
            group_id=group_id,
            group_instance_id=settings.instance_id,
            listener=self,
            parser=_parse,
            decoder=_decode,
            ack_policy=AckPolicy.MANUAL,
            no_reply=True,
            auto_offset_reset="earliest",
            heartbeat_interval_ms=1000,
            fetch_max_wait_ms=250,
        )
        self._subscriber(self._receive)
        self._seeking: asyncio.Task[None] | None = None
        self.ends: Mapping[int, int] = {}
        self._joined = False
        self._reading = False
        self._answering = True
        self._positions: dict[TopicPartition, int] = {}
        self._next: dict[TopicPartition, int] = {}
        self._gathered = 0
        self._behind: set[TopicPartition] = set()
        self._committed: Mapping[int, int] = {}

    @property
    def healthy(self) -> bool:
        return self._reading and self._answering

    async def run(self) -> None:
        """Read until cancelled, or raise when a new client is needed."""
        try:
            async with asyncio.timeout(_JOIN_SECONDS):
                await self._broker.start()
            await self._supervise()
        finally:
            self._joined = self._reading = False
            client = self._subscriber.consumer
            await cancel([self._seeking], patience=0)
            await briefly(self._broker.stop(), seconds=1.0)
            if client is not None:
                await abort_consumer(client)

    def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        self._joined = self._reading = False
        if self._seeking:
            self._seeking.cancel()

    def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        # aiokafka fetches while a listener awaits and swallows what it raises, so this one only pauses.
        self._joined = True
        self._client.pause(*assigned)
        self._seeking = asyncio.create_task(self._seek(assigned))

    def seek_again(self) -> None:
        """Ask the reader anew where to read from. In a rebalance, that is about to happen anyway."""
        if self._joined:
            assigned = self._client.assignment()
            self.on_partitions_revoked(assigned)
            self.on_partitions_assigned(assigned)

    @property
    def _client(self) -> AIOKafkaConsumer:
        assert self._subscriber.consumer is not None
        return self._subscriber.consumer

    async def _seek(self, assigned: Collection[TopicPartition]) -> None:
        offsets = await self._reader.take_over([each.partition for each in assigned])
        self._next = {each: offsets[each.partition] for each in assigned}
        for each, offset in self._next.items():
            self._client.seek(each, offset)
        self._client.resume(*assigned)
        self._reading = True
        logger.info("Reading %s from %s", self._topic_name, dict(sorted(offsets.items())))

    async def _receive(self, record: Record) -> None:
        # What arrives before the seek comes from Kafka's idea of our position, and is read again if due.
        if self._reading:
            self._reader.accept(record)
            self._next[TopicPartition(self._topic_name, record.partition)] = record.offset + 1
            self._gathered += 1
            if self._has_caught_up():
                await self._let_records_gather()

    async def _let_records_gather(self) -> None:
        """A fetch costs both sides far more than a record does, and none is sent while a handler waits."""
        gathered, self._gathered = self._gathered, 0
        await asyncio.sleep(min(gathered * _GATHERING_SECONDS_PER_RECORD, _LONGEST_GATHERING_SECONDS))

    def _has_caught_up(self) -> bool:
        """With the ends that the last fetch reported."""
        client = self._client
        return all((client.highwater(each) or 0) <= self._next.get(each, 0) for each in client.assignment())

    async def _supervise(self) -> None:
        last_well = monotonic()
        while True:
            await asyncio.sleep(_PROBE_SECONDS)
            if self._joined and self._seeking and not self._seeking.done():
                last_well = monotonic()  # Waiting for the database, which a new client would not mend.
            elif self._reading and await self._probe():
                last_well = monotonic()
                await self._commit()
            elif monotonic() - last_well > (STUCK_SECONDS if self._joined else _JOIN_SECONDS):
                raise Stuck(f"No progress on {self._topic_name} for {monotonic() - last_well:.0f} s")

    async def _probe(self) -> bool:
        """Whether the broker answers, and each partition that was behind at the last probe has moved."""
        try:
            async with asyncio.timeout(_PROBE_PATIENCE_SECONDS):
                if not (assigned := self._client.assignment()):
                    await self._client.topics()
                ends = await self._client.end_offsets(assigned) if assigned else {}
                positions = {each: await self._client.position(each) for each in assigned}
        except (KafkaError, OSError, AssertionError) as error:  # aiokafka asserts that it is not rebalancing.
            if self._answering:
                logger.warning("Cannot probe %s: %r", self._topic_name, error)
            self._answering = False
            return False
        self._answering = all(positions.get(each) != self._positions[each] for each in self._behind)
        self._behind = {each for each in assigned if positions[each] < ends[each]}
        self._positions = positions
        self.ends = {each.partition: end for each, end in ends.items()}
        return self._answering

    async def _commit(self) -> None:
        """Only for tools that show lag: the position that counts is in the database."""
        if (watermarks := self._reader.watermarks()) != self._committed:
            offsets = {TopicPartition(self._topic_name, number): at for number, at in watermarks.items()}
            try:
                async with asyncio.timeout(_PROBE_PATIENCE_SECONDS):
                    await self._client.commit(offsets)
                self._committed = watermarks
            except (KafkaError, OSError) as error:
                logger.debug("Kafka did not take the offsets of %s: %r", self._topic_name, error)


async def _parse(record: ConsumerRecord) -> StreamMessage[ConsumerRecord]:
    """FastStream's own parser drops a record that has a null or non-UTF-8 header."""
    return StreamMessage(raw_message=record, body=b"")


async def _decode(message: StreamMessage[ConsumerRecord]) -> Record:
    return Record.of(message.raw_message)
