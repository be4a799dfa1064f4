"""Writes events to Kafka: they are acknowledged in order, or refused promptly."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from typing import Self

from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaError
from aiokafka.structs import RecordMetadata
from opentelemetry.trace import SpanKind

from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka.clients import abort_producer, client_options
from rinf_chassis.kafka.producing.message import Message
from rinf_chassis.kafka.topics import TopicCreationError, ensure_topic, topic_name
from rinf_chassis.kafka.tracing import messaging_attributes, tracer
from rinf_chassis.retries import backoff_delays, cancel_tasks
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Topic

logger = logging.getLogger(__name__)

_PROBE_TIMEOUT_SECONDS = 4.0
_BUSY_BROKER_SECONDS = 15.0
_TOPIC_CREATION_SECONDS = 20.0
_PROBE_SECONDS = 1.0
_MAX_BYTES_IN_FLIGHT = 4 * 1024 * 1024


class LogUnavailableError(Exception):
    """Kafka did not acknowledge everything. The first events may be on the log all the same."""


class Producer:
    """Keeps a working client in the background, so that entering never waits for Kafka."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.written: dict[tuple[str, int], int] = {}
        """For each topic's name and partition, the offset after the last record that Kafka acknowledged."""
        self._options = client_options(settings)
        self._client: AIOKafkaProducer | None = None
        self._last_error = "no connection yet"
        self._first_attempt = asyncio.Event()
        self._dropped = Watch()
        self._timeouts: set[asyncio.Timeout] = set()
        self._topics: dict[Topic, asyncio.Task[None]] = {}

    async def __aenter__(self) -> Self:
        self._connection_task = asyncio.create_task(self._keep_connected())
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel_tasks([self._connection_task, *self._topics.values()], timeout=1.0)

    async def healthy(self) -> bool:
        """Return whether the last probe, made every second, reached a broker."""
        await self._first_attempt.wait()
        return self._client is not None

    async def send(self, topic: Topic, events: Iterable[Event]) -> None:
        """Return once Kafka has all the events, in order, or raise `LogUnavailableError`."""
        name = topic_name(self.settings, topic)
        attributes = messaging_attributes("send", name)
        with tracer.start_as_current_span(f"send {name}", kind=SpanKind.PRODUCER, attributes=attributes):
            await self.send_messages(Message.of(topic, event) for event in events)

    async def send_messages(self, messages: Iterable[Message]) -> None:
        await self._first_attempt.wait()
        if (client := self._client) is None:
            raise LogUnavailableError(f"Kafka is unavailable: {self._last_error}")
        in_flight: deque[tuple[asyncio.Future[RecordMetadata], int]] = deque()
        bytes_in_flight = 0
        try:
            for message in messages:
                await self._ensure_topic(client, message.topic)
                in_flight.append((await self._enqueue(client, message), len(message.value)))
                bytes_in_flight += len(message.value)
                while bytes_in_flight > _MAX_BYTES_IN_FLIGHT:
                    acknowledgement, size = in_flight.popleft()
                    await self._wait_for_ack(client, acknowledgement)
                    bytes_in_flight -= size
            while in_flight:
                await self._wait_for_ack(client, in_flight.popleft()[0])
        except (KafkaError, TimeoutError) as error:
            await self._drop(client, error)
            raise LogUnavailableError(f"Kafka is unavailable: {error!r}") from error
        finally:
            for acknowledgement, _ in in_flight:
                if not acknowledgement.cancel():
                    acknowledgement.exception()  # Or asyncio logs the same failure once for each message.

    async def _enqueue(self, client: AIOKafkaProducer, message: Message) -> asyncio.Future[RecordMetadata]:
        name = topic_name(self.settings, message.topic)
        # aiokafka tracks a topic only if it was unknown at its first use, and then forgets the others' leaders.
        client.client.add_topic(name)
        async with self._while_probes_succeed(client):
            acknowledgement: asyncio.Future[RecordMetadata] = await client.send(
                name, message.value, key=message.key.encode(), headers=message.headers()
            )
        return acknowledgement

    @asynccontextmanager
    async def _while_probes_succeed(self, client: AIOKafkaProducer) -> AsyncIterator[None]:
        """Wait long for a broker that is busy or opening a new topic, but time out as soon as a probe fails."""
        async with asyncio.timeout(_BUSY_BROKER_SECONDS if client is self._client else 0) as timeout:
            self._timeouts.add(timeout)
            try:
                yield
            finally:
                self._timeouts.discard(timeout)

    def _forget_client(self) -> None:
        self._client = None
        for timeout in self._timeouts:
            if not timeout.expired():
                timeout.reschedule(0)

    async def _ensure_topic(self, client: AIOKafkaProducer, topic: Topic) -> None:
        """Create the topic if needed. That may be slow, so wait for as long as the probes succeed."""
        creation = self._topics.get(topic)
        if creation is None or creation.cancelled() or (creation.done() and creation.exception()):
            creation = self._topics[topic] = asyncio.create_task(self._create_topic(topic))
        while not creation.done() and client is self._client:
            await asyncio.wait([creation], timeout=0.1)
        if client is not self._client:
            raise LogUnavailableError(f"Kafka is unavailable: {self._last_error}")
        try:
            creation.result()
        except (TopicCreationError, OSError) as error:
            logger.error("Cannot prepare the topic %s: %r", topic, error)
            raise LogUnavailableError(str(error)) from error

    async def _create_topic(self, topic: Topic) -> None:
        async with asyncio.timeout(_TOPIC_CREATION_SECONDS):
            await ensure_topic(self.settings, topic)

    async def _keep_connected(self) -> None:
        delays = backoff_delays(longest=0.5)
        while True:
            client = AIOKafkaProducer(
                **self._options, acks="all", enable_idempotence=True, max_batch_size=256 * 1024
            )
            try:
                async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
                    await client.start()
                logger.info("Connected to Kafka")
                self._client, self._last_error, delays = client, "stopped", backoff_delays(longest=0.5)
                self._first_attempt.set()
                await self._probe_while_current(client)
            except Exception as error:
                self._report(error)
            finally:
                self._forget_client()
                self._first_attempt.set()
                await abort_producer(client)
            await asyncio.sleep(next(delays))

    async def _probe_while_current(self, client: AIOKafkaProducer) -> None:
        cluster = client.client
        while client is self._client:
            if not await self._dropped.wait(_PROBE_SECONDS):
                async with asyncio.timeout(_PROBE_TIMEOUT_SECONDS):
                    # This asks each broker in turn, so losing one of several is no outage.
                    if not await cluster.force_metadata_update():
                        raise ConnectionError("no broker answers")

    async def _drop(self, client: AIOKafkaProducer, error: Exception) -> None:
        """Abort a client that has failed: it may stay broken, and would send its queue after we reported failure."""
        if client is self._client:
            self._forget_client()
            self._report(error)
            self._dropped.wake()
            await abort_producer(client)

    def _report(self, error: Exception) -> None:
        if repr(error) != self._last_error:
            self._last_error = repr(error)
            logger.warning("Kafka at %s is unavailable: %r", self.settings.kafka_bootstrap, error)

    async def _wait_for_ack(
        self, client: AIOKafkaProducer, acknowledgement: asyncio.Future[RecordMetadata]
    ) -> None:
        async with self._while_probes_succeed(client):
            record = await acknowledgement
        self.written[record.topic, record.partition] = record.offset + 1
