"""Writing events: acknowledged in order, or refused promptly."""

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
from rinf_chassis.kafka.topics import TopicRefused, ensure_topic, topic_name
from rinf_chassis.kafka.tracing import messaging_attributes, tracer
from rinf_chassis.retries import cancel, pauses
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Topic

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 4.0
_BUSY_BROKER_SECONDS = 15.0
_TOPIC_CREATION_SECONDS = 20.0
_PROBE_SECONDS = 1.0
_BYTES_IN_FLIGHT = 4 * 1024 * 1024


class LogUnavailable(Exception):
    """Kafka did not acknowledge everything. The first events may be on the log all the same."""


class Producer:
    """Keeps a working client in the background, so that entering never waits for Kafka."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.written: dict[tuple[str, int], int] = {}
        """For each topic's name and partition, the offset after the last record that Kafka acknowledged."""
        self._options = client_options(settings)
        self._client: AIOKafkaProducer | None = None
        self._fault = "no connection yet"
        self._tried = asyncio.Event()
        self._dropped = Watch()
        self._limits: set[asyncio.Timeout] = set()
        self._topics: dict[Topic, asyncio.Task[None]] = {}

    async def __aenter__(self) -> Self:
        self._keeper = asyncio.create_task(self._keep_connected())
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel([self._keeper, *self._topics.values()], patience=1.0)

    async def healthy(self) -> bool:
        """Whether the last probe, made every second, reached a broker."""
        await self._tried.wait()
        return self._client is not None

    async def send(self, topic: Topic, events: Iterable[Event]) -> None:
        """Return once Kafka has all the events, in order, or raise `LogUnavailable`."""
        name = topic_name(self.settings, topic)
        attributes = messaging_attributes("send", name)
        with tracer.start_as_current_span(f"send {name}", kind=SpanKind.PRODUCER, attributes=attributes):
            await self.send_messages(Message.of(topic, event) for event in events)

    async def send_messages(self, messages: Iterable[Message]) -> None:
        await self._tried.wait()
        if (client := self._client) is None:
            raise LogUnavailable(f"Kafka is unavailable: {self._fault}")
        in_flight: deque[tuple[asyncio.Future[RecordMetadata], int]] = deque()
        bytes_in_flight = 0
        try:
            for message in messages:
                await self._ensure(client, message.topic)
                in_flight.append((await self._enqueue(client, message), len(message.value)))
                bytes_in_flight += len(message.value)
                while bytes_in_flight > _BYTES_IN_FLIGHT:
                    acknowledgement, size = in_flight.popleft()
                    await self._acknowledged(client, acknowledgement)
                    bytes_in_flight -= size
            while in_flight:
                await self._acknowledged(client, in_flight.popleft()[0])
        except (KafkaError, TimeoutError) as error:
            await self._drop(client, error)
            raise LogUnavailable(f"Kafka is unavailable: {error!r}") from error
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
        """A broker that is merely busy, or still opening a new topic, is worth waiting for. A lost one is not."""
        async with asyncio.timeout(_BUSY_BROKER_SECONDS if client is self._client else 0) as limit:
            self._limits.add(limit)
            try:
                yield
            finally:
                self._limits.discard(limit)

    def _forget_client(self) -> None:
        self._client = None
        for limit in self._limits:
            if not limit.expired():
                limit.reschedule(0)

    async def _ensure(self, client: AIOKafkaProducer, topic: Topic) -> None:
        """Creating a topic may outlast our patience, so wait for as long as the probes succeed."""
        creation = self._topics.get(topic)
        if creation is None or creation.cancelled() or (creation.done() and creation.exception()):
            creation = self._topics[topic] = asyncio.create_task(self._create(topic))
        while not creation.done() and client is self._client:
            await asyncio.wait([creation], timeout=0.1)
        if client is not self._client:
            raise LogUnavailable(f"Kafka is unavailable: {self._fault}")
        try:
            creation.result()
        except (TopicRefused, OSError) as error:
            logger.error("Cannot prepare the topic %s: %r", topic, error)
            raise LogUnavailable(str(error)) from error

    async def _create(self, topic: Topic) -> None:
        async with asyncio.timeout(_TOPIC_CREATION_SECONDS):
            await ensure_topic(self.settings, topic)

    async def _keep_connected(self) -> None:
        back_off = pauses(longest=0.5)
        while True:
            client = AIOKafkaProducer(
                **self._options, acks="all", enable_idempotence=True, max_batch_size=256 * 1024
            )
            try:
                async with asyncio.timeout(PATIENCE_SECONDS):
                    await client.start()
                logger.info("Connected to Kafka")
                self._client, self._fault, back_off = client, "stopped", pauses(longest=0.5)
                self._tried.set()
                await self._probe_while_current(client)
            except Exception as error:
                self._report(error)
            finally:
                self._forget_client()
                self._tried.set()
                await abort_producer(client)
            await asyncio.sleep(next(back_off))

    async def _probe_while_current(self, client: AIOKafkaProducer) -> None:
        cluster = client.client
        while client is self._client:
            if not await self._dropped.wait(_PROBE_SECONDS):
                async with asyncio.timeout(PATIENCE_SECONDS):
                    # This asks each broker in turn, so losing one of several is no outage.
                    if not await cluster.force_metadata_update():
                        raise ConnectionError("no broker answers")

    async def _drop(self, client: AIOKafkaProducer, error: Exception) -> None:
        """A client that failed once may stay broken, and would send its queue after we have said no."""
        if client is self._client:
            self._forget_client()
            self._report(error)
            self._dropped.wake()
            await abort_producer(client)

    def _report(self, error: Exception) -> None:
        if repr(error) != self._fault:
            self._fault = repr(error)
            logger.warning("Kafka at %s is unavailable: %r", self.settings.kafka_bootstrap, error)

    async def _acknowledged(
        self, client: AIOKafkaProducer, acknowledgement: asyncio.Future[RecordMetadata]
    ) -> None:
        async with self._while_probes_succeed(client):
            record = await acknowledgement
        self.written[record.topic, record.partition] = record.offset + 1
