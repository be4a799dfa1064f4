"""Writes events to Kafka: they are acknowledged in order, or refused promptly."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from typing import Any, NamedTuple, Self

from aiokafka import TopicPartition
from aiokafka.errors import KafkaError
from aiokafka.structs import RecordMetadata
from opentelemetry.trace import SpanKind

from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka.placement import Placement, partition_for
from rinf_chassis.kafka.producing.message import Message
from rinf_chassis.kafka.producing.session import ProducerSession
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.topics import TopicCreationError, ensure_topic, topic_name
from rinf_chassis.kafka.tracing import messaging_attributes, tracer
from rinf_chassis.retries import backoff_delays, cancel_tasks
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Topic

logger = logging.getLogger(__name__)

_PROBE_TIMEOUT_SECONDS = 4.0
_TOPIC_CREATION_SECONDS = 20.0
_PROBE_SECONDS = 1.0
_MAX_BYTES_IN_FLIGHT = 4 * 1024 * 1024


class LogUnavailableError(Exception):
    """Kafka did not acknowledge everything. The first events may be on the log all the same."""


class _InFlight(NamedTuple):
    partition: TopicPartition
    acknowledgement: asyncio.Future[RecordMetadata]
    size: int


class Producer:
    """Keeps a working client in the background, so that entering never waits for Kafka."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.written: dict[tuple[str, int], int] = {}
        """For each topic's name and partition, the offset after the last record that Kafka acknowledged."""
        self._session: ProducerSession | None = None
        self._sessions: set[ProducerSession] = set()
        self._healthy = False
        self._last_error = "no connection yet"
        self._first_attempt = asyncio.Event()
        self._attempted = asyncio.Event()
        self._retired = Watch()
        self._placements: dict[Topic, asyncio.Task[Placement]] = {}

    async def __aenter__(self) -> Self:
        self._connection_task = asyncio.create_task(self._keep_connected())
        return self

    async def __aexit__(self, *_: object) -> None:
        tasks: list[asyncio.Task[Any]] = [self._connection_task, *self._placements.values()]
        await cancel_tasks(tasks, timeout=1.0)

    async def healthy(self) -> bool:
        """Return whether the last probe, made every second, reached enough brokers to write to some partition."""
        await self._first_attempt.wait()
        return self._healthy

    async def send(self, topic: Topic, events: Iterable[Event]) -> None:
        """Return once Kafka has all the events, in order, or raise `LogUnavailableError`."""
        name = topic_name(self.settings, topic)
        attributes = messaging_attributes("send", name)
        with tracer.start_as_current_span(f"send {name}", kind=SpanKind.PRODUCER, attributes=attributes):
            await self.send_messages(Message.of(topic, event) for event in events)

    async def send_messages(self, messages: Iterable[Message]) -> None:
        placements: dict[Topic, Placement] = {}
        in_flight: deque[_InFlight] = deque()
        bytes_in_flight = 0
        used: set[TopicPartition] = set()
        async with self._current_session() as session:
            try:
                for message in messages:
                    if message.topic not in placements:
                        placements[message.topic] = await self._placement(session, message.topic)
                    placement, key = placements[message.topic], message.key.encode()
                    partition = TopicPartition(placement.topic_name, partition_for(key, placement.partitions))
                    used.add(partition)
                    headers = message.headers(placement.partitions)
                    acknowledgement = await session.enqueue(partition, key, message.value, headers)
                    in_flight.append(_InFlight(partition, acknowledgement, len(message.value)))
                    bytes_in_flight += len(message.value)
                    while bytes_in_flight > _MAX_BYTES_IN_FLIGHT:
                        bytes_in_flight -= in_flight[0].size
                        await self._wait_for_ack(session, in_flight.popleft())
                while in_flight:
                    await self._wait_for_ack(session, in_flight.popleft())
            except (KafkaError, TimeoutError) as error:
                session.give_up(used)
                self._retire(session, error)
                raise LogUnavailableError(f"Kafka is unavailable: {error!r}") from error
            finally:
                for each in in_flight:
                    if not each.acknowledgement.cancel():
                        each.acknowledgement.exception()  # Or asyncio logs the same failure for each message.

    async def _wait_for_ack(self, session: ProducerSession, sent: _InFlight) -> None:
        async with session.waiting_for(sent.partition):
            record = await sent.acknowledgement
        self.written[record.topic, record.partition] = record.offset + 1

    @asynccontextmanager
    async def _current_session(self) -> AsyncIterator[ProducerSession]:
        while not self._attempted.is_set():
            await self._attempted.wait()
        if (session := self._session) is None:
            raise LogUnavailableError(f"Kafka is unavailable: {self._last_error}")
        session.senders += 1
        try:
            yield session
        finally:
            session.senders -= 1
            if session is not self._session and not session.senders:
                self._sessions.discard(session)
                await session.abort()

    def _retire(self, session: ProducerSession, error: Exception) -> None:
        """Replace a client with which a send has failed, for it may stay broken. New sends wait for the next."""
        if session is self._session:
            self._session = None
            self._attempted.clear()
            self._report(error)
            self._retired.wake()

    async def _placement(self, session: ProducerSession, topic: Topic) -> Placement:
        """Create the topic if needed. That may be slow, so wait for as long as the probes succeed."""
        finding = self._placements.get(topic)
        if finding is None or (finding.done() and not self._is_final(finding)):
            finding = self._placements[topic] = asyncio.create_task(self._prepare_topic(topic))
        while not finding.done() and not session.is_aborted:
            await asyncio.wait([finding], timeout=0.1)
        if session.is_aborted:
            raise LogUnavailableError(f"Kafka is unavailable: {self._last_error}")
        try:
            return finding.result()
        except (TopicCreationError, OSError) as error:
            logger.error("Cannot prepare the topic %s: %r", topic, error)
            raise LogUnavailableError(str(error)) from error

    def _is_final(self, finding: asyncio.Task[Placement]) -> bool:
        if finding.cancelled() or finding.exception():
            return False
        placement = finding.result()
        return not placement.is_empty or any(name == placement.topic_name for name, _ in self.written)

    async def _prepare_topic(self, topic: Topic) -> Placement:
        async with asyncio.timeout(_TOPIC_CREATION_SECONDS):
            await ensure_topic(self.settings, topic)
            async with LogReader(self.settings) as log:
                return await Placement.find(log, topic_name(self.settings, topic))

    async def _keep_connected(self) -> None:
        delays = backoff_delays(longest=0.5)
        try:
            while True:
                try:
                    session = await self._connect()
                    delays = backoff_delays(longest=0.5)
                    await self._probe_while_current(session)
                except Exception as error:
                    self._report(error)
                    await self._disconnect()
                await asyncio.sleep(next(delays))
        finally:
            await self._disconnect()

    async def _connect(self) -> ProducerSession:
        self._sessions.add(session := ProducerSession(self.settings))
        async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
            await session.client.start()
        logger.info("Connected to Kafka")
        # Once something has been written, only the probe can tell whether a broker that answers is enough.
        self._healthy = self._healthy or not self.written
        self._session, self._last_error = session, "stopped"
        self._first_attempt.set()
        self._attempted.set()
        return session

    async def _disconnect(self) -> None:
        """Abort every client, which would otherwise send its queue after we reported failure."""
        sessions, self._sessions, self._session, self._healthy = self._sessions, set(), None, False
        self._first_attempt.set()
        self._attempted.set()
        await asyncio.gather(*(session.abort() for session in sessions))

    async def _probe_while_current(self, session: ProducerSession) -> None:
        probing = asyncio.create_task(self._probe(session))
        probing.add_done_callback(lambda _: self._retired.wake())
        try:
            while session is self._session and not probing.done():
                await self._retired.wait(_PROBE_SECONDS)
            if probing.done():
                probing.result()
        finally:
            probing.cancel()

    async def _probe(self, session: ProducerSession) -> None:
        client, prefix = session.client.client, f"{self.settings.topic_prefix}."
        while True:
            async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
                if not await client.force_metadata_update():
                    raise ConnectionError("no broker answers")
            self._healthy = await client.can_write(prefix, timeout=_PROBE_TIMEOUT_SECONDS)
            await asyncio.sleep(_PROBE_SECONDS)

    def _report(self, error: Exception) -> None:
        if repr(error) != self._last_error:
            self._last_error = repr(error)
            logger.warning("Kafka at %s is unavailable: %r", self.settings.kafka_bootstrap, error)
