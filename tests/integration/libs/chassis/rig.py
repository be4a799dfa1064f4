"""A small service on the real servers, whose effect is to write down each event's id."""

import io
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from uuid import uuid4

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, ConsumerRecord, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewPartitions, NewTopic

from rinf_chassis.db.database import Database, Schema
from rinf_chassis.kafka import Consumer, Delivery, LogReader, Producer
from rinf_chassis.kafka.clients import client_options
from rinf_chassis.kafka.consuming.delivery import Handler
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Submission, SubmissionReceived, Submitter, Topic, with_chunks
from rinf_contracts.parcels import Packer, chunk_contents
from tests.harness.waiting import async_wait_until

MIGRATIONS = Path(__file__).parent / "migrations"


def new_settings(kafka_bootstrap: str, database_url: str, **overrides: Any) -> Settings:
    """One partition by default, so that all keys have to share it."""
    own = {"topic_prefix": f"test_{uuid4().hex}", "topic_partitions": 1}
    return Settings(kafka_bootstrap=kafka_bootstrap, database_url=database_url, **own | overrides)


def parcel_events(key: str, event_id: str, payload: bytes) -> list[Event]:
    spool = io.BytesIO()
    packer = Packer(spool)
    packer.write(payload)
    parcel = packer.close()
    submitter = Submitter(user=uuid4(), organisation=uuid4())
    submission = Submission(id=uuid4(), dataset="XA", submitter=submitter, received_at=datetime.now(UTC))
    data = SubmissionReceived(submission=submission, parcel=parcel)
    closing = Event.of(data, source="/tests", subject=key, id=event_id)
    return list(with_chunks(closing, parcel, chunk_contents(parcel, spool)))


def event(key: str, event_id: str) -> Event:
    return parcel_events(key, event_id, b"")[0]


def numbered(key: str, count: int, first: int = 0) -> list[Event]:
    return [event(key, f"{key}-{number}") for number in range(first, first + count)]


def ids(events: Sequence[Event]) -> list[str]:
    return [each.id for each in events]


async def write_down(delivery: Delivery) -> None:
    async with delivery.transaction() as connection:
        await connection.execute(
            "INSERT INTO effects (key, event_id) VALUES ($1, $2)", delivery.event.subject, delivery.event.id
        )


@dataclass
class Rig:
    settings: Settings
    database: Database
    producer: Producer

    @property
    def topic_name(self) -> str:
        return topic_name(self.settings, Topic.SUBMISSIONS)

    def consumer(
        self, handle: Handler = write_down, *, name: str = "writer", topic: Topic = Topic.SUBMISSIONS
    ) -> Consumer:
        return Consumer(self.settings, self.database, name=name, topic=topic, handle=handle)

    async def send(self, *events: Event) -> None:
        await self.producer.send(Topic.SUBMISSIONS, events)

    async def send_raw(self, value: bytes | None, **fields: Any) -> None:
        await ensure_topic(self.settings, Topic.SUBMISSIONS)
        async with AIOKafkaProducer(**client_options(self.settings)) as client:
            await client.send_and_wait(self.topic_name, value, **fields)

    @asynccontextmanager
    async def admin(self) -> AsyncIterator[AIOKafkaAdminClient]:
        client = AIOKafkaAdminClient(**client_options(self.settings))
        try:
            await client.start()
            yield client
        finally:
            await client.close()

    async def create_topic(self, configs: dict[str, str], *, replicas: int = 1) -> None:
        """Create the topic as an operator would, before the register does."""
        topic = NewTopic(self.topic_name, self.settings.topic_partitions, replicas, topic_configs=configs)
        async with self.admin() as admin:
            await admin.create_topics([topic])
        await self.until_partitions(self.settings.topic_partitions)

    async def add_partitions(self, total: int) -> None:
        async with self.admin() as admin:
            await admin.create_partitions({self.topic_name: NewPartitions(total)})
        await self.until_partitions(total)

    async def until_partitions(self, total: int) -> None:
        async with LogReader(self.settings) as log:

            async def listed() -> bool:
                return len(await log.extent(self.topic_name)) == total

            await async_wait_until(listed)

    async def records(self) -> list[ConsumerRecord]:
        """Everything that is on the topic now."""
        partitions = [TopicPartition(self.topic_name, n) for n in range(self.settings.topic_partitions)]
        async with AIOKafkaConsumer(**client_options(self.settings), auto_offset_reset="earliest") as client:
            client.assign(partitions)
            total = sum((await client.end_offsets(partitions)).values())
            return [await client.getone() for _ in range(total)]

    async def effects(self, key: str | None = None) -> list[str]:
        query = "SELECT event_id FROM effects WHERE key = coalesce($1, key) ORDER BY number"
        return [row["event_id"] for row in await self.database.pool.fetch(query, key)]

    async def effects_up_to(self, last: Event) -> list[str]:
        """The effects of the event's key, once the event has had its own."""

        async def arrived() -> list[str] | None:
            effects = await self.effects(last.subject)
            return effects if last.id in effects else None

        return await async_wait_until(arrived, what=f"the effect of {last.id}")

    async def count(self, table: str) -> int:
        return int(await self.database.pool.fetchval(f"SELECT count(*) FROM {table}"))

    async def until(self, condition: str) -> None:
        await async_wait_until(lambda: self.database.pool.fetchval(f"SELECT {condition}"), what=condition)


@asynccontextmanager
async def running_rig(settings: Settings) -> AsyncIterator[Rig]:
    schema = Schema(settings.topic_prefix, MIGRATIONS)
    async with Database(settings, schema) as database, Producer(settings) as producer:
        yield Rig(settings, database, producer)
