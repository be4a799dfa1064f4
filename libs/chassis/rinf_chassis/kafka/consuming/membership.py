"""Runs one FastStream subscriber in its group: it joins, reads, and detects when it is stuck."""

import asyncio
import logging
from collections.abc import Collection, Mapping
from time import monotonic
from typing import Protocol

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError, LeaderNotAvailableError
from faststream import AckPolicy
from faststream.kafka import KafkaBroker
from faststream.message import StreamMessage

from rinf_chassis.kafka.clients import (
    abort_consumer,
    best_effort,
    bootstrap_servers,
    partitions_by_leader,
    security,
    with_failover,
)
from rinf_chassis.kafka.record import Record
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.settings import Settings

logger = logging.getLogger(__name__)

STUCK_SECONDS = 15.0
# Joining waits for members that died without leaving, which takes their session time-out.
_JOIN_SECONDS = 45.0
_PROBE_SECONDS = 1.0
_PROBE_TIMEOUT_SECONDS = 4.0
# How soon a consumer learns that a partition has been added, or has a leader again.
_METADATA_MAX_AGE_MS = 10_000
_LINGER_SECONDS_PER_RECORD = 0.015
_MAX_LINGER_SECONDS = 0.06


class ConsumerStuckError(Exception):
    """The Kafka client has stopped reading, and must be replaced."""


class PartitionOwner(Protocol):
    async def assign_partitions(self, partitions: Collection[int]) -> Mapping[int, int]:
        """Give up all other partitions, and return the offset from which to read each of these."""

    def accept(self, record: Record) -> None: ...

    def watermarks(self) -> Mapping[int, int]: ...


class Membership(ConsumerRebalanceListener):  # type: ignore[misc]
    def __init__(self, settings: Settings, *, group_id: str, topic_name: str, owner: PartitionOwner) -> None:
        self._topic_name = topic_name
        self._owner = owner
        self._broker = KafkaBroker(
            bootstrap_servers(settings),
            security=security(settings),
            client_id=group_id,
            consumer_only=True,
            metadata_max_age_ms=_METADATA_MAX_AGE_MS,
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
        self._probe_ok = True
        self._silent_since: dict[int | None, float] = {}
        self._positions: dict[TopicPartition, int] = {}
        self._next: dict[TopicPartition, int] = {}
        self._received = 0
        self._behind: set[TopicPartition] = set()
        self._committed: Mapping[int, int] = {}

    @property
    def healthy(self) -> bool:
        return self._reading and self._probe_ok

    async def run(self) -> None:
        """Read until cancelled, or raise when a new client is needed."""
        try:
            async with asyncio.timeout(_JOIN_SECONDS):
                build = await self._broker.connect()
                self._broker.config.broker_config.builder = lambda **options: with_failover(build(**options))
                await self._broker.start()
            await self._supervise()
        finally:
            self._joined = self._reading = False
            client = self._subscriber.consumer
            await cancel_tasks([self._seeking], timeout=0)
            await best_effort(self._broker.stop(), seconds=1.0)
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
        """Ask the owner again where to read from. During a rebalance, that is about to happen anyway."""
        if self._joined:
            assigned = self._client.assignment()
            self.on_partitions_revoked(assigned)
            self.on_partitions_assigned(assigned)

    @property
    def _client(self) -> AIOKafkaConsumer:
        assert self._subscriber.consumer is not None
        return self._subscriber.consumer

    async def _seek(self, assigned: Collection[TopicPartition]) -> None:
        offsets = await self._owner.assign_partitions([each.partition for each in assigned])
        self._next = {each: offsets[each.partition] for each in assigned}
        for each, offset in self._next.items():
            self._client.seek(each, offset)
        self._client.resume(*assigned)
        self._reading = True
        logger.info("Reading %s from %s", self._topic_name, dict(sorted(offsets.items())))

    async def _receive(self, record: Record) -> None:
        # What arrives before the seek comes from the offset committed in Kafka, and is read again if due.
        if self._reading:
            self._owner.accept(record)
            self._next[TopicPartition(self._topic_name, record.partition)] = record.offset + 1
            self._received += 1
            if self._has_caught_up():
                await self._linger()

    async def _linger(self) -> None:
        """Sleep so that the next fetch brings many records: a fetch costs both sides far more than a record."""
        received, self._received = self._received, 0
        await asyncio.sleep(min(received * _LINGER_SECONDS_PER_RECORD, _MAX_LINGER_SECONDS))

    def _has_caught_up(self) -> bool:
        """Return whether every partition is read up to the end that the last fetch reported."""
        client = self._client
        return all((client.highwater(each) or 0) <= self._next.get(each, 0) for each in client.assignment())

    async def _supervise(self) -> None:
        last_ok = monotonic()
        while True:
            await asyncio.sleep(_PROBE_SECONDS)
            if self._joined and self._seeking and not self._seeking.done():
                last_ok = monotonic()  # Waiting for the database, which a new client would not fix.
            elif self._reading and await self._probe():
                last_ok = monotonic()
                await self._commit()
            elif monotonic() - last_ok > (STUCK_SECONDS if self._joined else _JOIN_SECONDS):
                raise ConsumerStuckError(
                    f"No progress on {self._topic_name} for {monotonic() - last_ok:.0f} s"
                )

    async def _probe(self) -> bool:
        """Return whether the brokers respond, and each partition that lagged at the last probe has moved."""
        try:
            ends = await self._end_offsets()
            async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
                if not ends:
                    await self._client.topics()
                positions = {each: await self._client.position(each) for each in ends}
        except (KafkaError, OSError, AssertionError) as error:  # aiokafka asserts that it is not rebalancing.
            if self._probe_ok:
                logger.warning("Cannot probe %s: %r", self._topic_name, error)
            self._probe_ok = False
            return False
        self._probe_ok = all(positions.get(each) != self._positions[each] for each in self._behind)
        self._behind = {each for each in ends if positions[each] < ends[each]}
        self._positions = positions
        self.ends = {**self.ends, **{each.partition: end for each, end in ends.items()}}
        return self._probe_ok

    async def _end_offsets(self) -> dict[TopicPartition, int]:
        """Ask each leader apart. A new client would not help a partition whose leader is gone or being replaced."""
        if not (groups := partitions_by_leader(self._client)):
            return {}
        leaders = [leader for leader in groups if leader != -1]
        answers = await asyncio.gather(
            *(
                asyncio.wait_for(self._client.end_offsets(groups[each]), _PROBE_TIMEOUT_SECONDS)
                for each in leaders
            ),
            return_exceptions=True,
        )
        errors = {
            each: error
            for each, error in zip(leaders, answers, strict=True)
            if isinstance(error, BaseException)
        }
        self._silent_since = {each: self._silent_since.get(each, monotonic()) for each in errors}
        for leader, error in errors.items():
            if len(errors) == len(leaders) or monotonic() - self._silent_since[leader] > STUCK_SECONDS:
                raise error
        if not leaders:
            raise LeaderNotAvailableError(f"No partition of {self._topic_name} has a leader")
        return {each: end for answer in answers if isinstance(answer, dict) for each, end in answer.items()}

    async def _commit(self) -> None:
        """Commit the watermarks to Kafka, for tools that show lag. The position that counts is in the database."""
        if (watermarks := self._owner.watermarks()) != self._committed:
            offsets = {TopicPartition(self._topic_name, number): at for number, at in watermarks.items()}
            try:
                async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
                    await self._client.commit(offsets)
                self._committed = watermarks
            except (KafkaError, OSError) as error:
                logger.debug("Kafka did not take the offsets of %s: %r", self._topic_name, error)


async def _parse(record: ConsumerRecord) -> StreamMessage[ConsumerRecord]:
    """Wrap the record without reading its headers. FastStream's parser drops one with a null or non-UTF-8 header."""
    return StreamMessage(raw_message=record, body=b"")


async def _decode(message: StreamMessage[ConsumerRecord]) -> Record:
    return Record.of(message.raw_message)
