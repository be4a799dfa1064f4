"""The transactional outbox: events are stored in a transaction, and relayed to Kafka after it commits."""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

from opentelemetry.trace import SpanKind

from rinf_chassis.db.backlog import OUTBOX_PENDING
from rinf_chassis.db.database import Database
from rinf_chassis.db.deferred import Writer
from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka.producing.message import Message
from rinf_chassis.kafka.producing.producer import Producer
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.kafka.tracing import extract_context, messaging_attributes, tracer
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_contracts.events import Event, Topic

_POLL_SECONDS = 1.0
_BATCH_ROWS = 1000
_BYTES_PER_INSERT = 4 * 1024 * 1024

_INSERT = "INSERT INTO log_outbox (topic, key, value, traceparent, tracestate) VALUES ($1, $2, $3, $4, $5)"

# One relay at a time keeps the order; the time-out takes the lock away from a frozen one.
# Losing the deletion in a crash only sends duplicates, so its commit need not wait for the disk.
_LOCK_RELAY = """
    SET LOCAL idle_in_transaction_session_timeout = '30s';
    SET LOCAL synchronous_commit = off;
    SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || '.log_outbox', 0))
"""

# The oldest events of each key, with a share of bytes for each, so that a large file delays no other dataset.
_TAKE_BATCH = """
    WITH oldest AS (
        SELECT id, key, octet_length(value) AS size FROM log_outbox ORDER BY id LIMIT $1
    ), by_key AS (
        SELECT id, size, sum(size) OVER (PARTITION BY key ORDER BY id) - size AS ahead FROM oldest
    ), shares AS (
        SELECT id, sum(size) OVER (ORDER BY id) AS total FROM by_key WHERE ahead < 2000000
    ), taken AS (
        DELETE FROM log_outbox WHERE id = ANY (ARRAY(SELECT id FROM shares WHERE total < 16000000))
        RETURNING *
    )
    SELECT topic, key, value, traceparent, tracestate, (SELECT count(*) FROM oldest) AS waiting
    FROM taken ORDER BY id
"""

_STORE_RELAYED = """
    INSERT INTO log_relayed AS stored SELECT * FROM unnest($1::text[], $2::integer[], $3::bigint[])
    ON CONFLICT (topic, partition) DO UPDATE SET next_offset = excluded.next_offset
    WHERE stored.next_offset < excluded.next_offset
"""


class Outbox:
    """Relays at least once, in order within a key. Consumers drop the duplicates by event id."""

    def __init__(self, database: Database, producer: Producer, *, after: asyncio.Event | None = None) -> None:
        """Relay nothing until `after` is set."""
        self._after = after
        self._database = database
        self._producer = producer
        self._added = Watch()

    async def __aenter__(self) -> Self:
        OUTBOX_PENDING.database = self._database
        self._relay = asyncio.create_task(self._keep_relaying())
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel_tasks([self._relay])

    async def add(self, connection: Writer, topic: Topic, events: Iterable[Event]) -> None:
        """Write the events in the caller's transaction. Call `wake` once it has committed."""
        batch: list[Message] = []
        size = 0
        for event in events:
            batch.append(Message.of(topic, event))
            size += len(batch[-1].value)
            if size > _BYTES_PER_INSERT:
                await connection.executemany(_INSERT, batch)
                batch, size = [], 0
        if batch:
            await connection.executemany(_INSERT, batch)

    def wake(self) -> None:
        self._added.wake()

    async def _keep_relaying(self) -> None:
        if self._after:
            await self._after.wait()
        while True:
            if not await retry_with_backoff(self._relay_batch, what="Relaying the outbox"):
                await self._added.wait(_POLL_SECONDS)

    async def _relay_batch(self) -> bool:
        """Relay one batch, and return whether more is waiting. Rows are deleted only if Kafka acknowledges them."""
        async with self._database.transaction() as connection:
            await connection.execute(_LOCK_RELAY)
            rows = await connection.fetch(_TAKE_BATCH, _BATCH_ROWS)
            if not rows:
                return False
            messages = [Message(Topic(topic), *fields) for topic, *fields, _ in rows]
            with self._spans(messages):
                await self._producer.send_messages(messages)
            written = [(*partition, offset) for partition, offset in self._producer.written.items()]
            await connection.execute(_STORE_RELAYED, *zip(*written, strict=True))
            return bool(len(rows) < rows[0]["waiting"] or len(rows) == _BATCH_ROWS)

    @contextmanager
    def _spans(self, messages: list[Message]) -> Iterator[None]:
        """Open a send span in each trace that has a message in the batch."""
        with ExitStack() as spans:
            for topic, *context in {(each.topic, each.traceparent, each.tracestate) for each in messages}:
                name = topic_name(self._producer.settings, topic)
                attributes = messaging_attributes("send", name)
                spans.enter_context(
                    tracer.start_span(
                        f"send {name}", extract_context(*context), SpanKind.PRODUCER, attributes
                    )
                )
            yield
