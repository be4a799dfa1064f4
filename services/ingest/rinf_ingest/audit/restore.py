"""Fills in the entries that the log has and the database lacks."""

import asyncio
import logging
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.record import Record
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_chassis.settings import Settings
from rinf_contracts.events import ActionRecorded, Topic, UnreadableEvent, decode

_logger = logging.getLogger(__name__)
_BATCH = 2000

_NUL = re.compile(r"(?<!\\)(\\\\)*\\u0000")

_RESTORE = "INSERT INTO audit_trail VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (id) DO NOTHING"
_SAVE_OFFSET = """
    INSERT INTO log_relayed AS stored VALUES ($1, $2, $3) ON CONFLICT (topic, partition)
    DO UPDATE SET next_offset = greatest(stored.next_offset, excluded.next_offset)
"""


@asynccontextmanager
async def restore_in_background(settings: Settings, database: Database) -> AsyncIterator[asyncio.Event]:
    """Restore in the background. The outbox must wait for the yielded event, since it moves the same offset."""
    restored = asyncio.Event()

    async def run() -> None:
        await retry_with_backoff(lambda: restore(settings, database), what="Restoring the audit trail")
        restored.set()

    task = asyncio.create_task(run())
    try:
        yield restored
    finally:
        await cancel_tasks([task])


async def restore(settings: Settings, database: Database) -> None:
    """Copy the log's entries past the last relayed offset. At a normal start there are none."""
    topic = topic_name(settings, Topic.AUDIT)
    marks = await database.pool.fetch(
        "SELECT partition, next_offset FROM log_relayed WHERE topic = $1", topic
    )
    seen = {mark["partition"]: mark["next_offset"] for mark in marks}
    async with LogReader(settings) as log:
        wanted = {
            partition: range(max(offsets.start, seen.get(partition, 0)), offsets.stop)
            for partition, offsets in (await log.extent(topic)).items()
        }
        batch: list[Record] = []
        async for record in log.records(topic, wanted):
            batch.append(record)
            if len(batch) == _BATCH:
                await _store(database, topic, batch)
                batch = []
        await _store(database, topic, batch)


async def _store(database: Database, topic: str, records: list[Record]) -> None:
    ends = {record.partition: record.offset + 1 for record in records}
    async with database.transaction() as connection:
        await connection.executemany(_RESTORE, [row for record in records if (row := _row(record))])
        await connection.executemany(_SAVE_OFFSET, [(topic, *end) for end in ends.items()])


def _row(record: Record) -> tuple[object, ...] | None:
    """Return a record's row, or None for an invalid one, which must not block the trail for ever."""
    try:
        event = decode(record.value or b"")
        deed = event.data
        if not isinstance(deed, ActionRecorded) or _NUL.search(deed.model_dump_json()):
            raise UnreadableEvent("It is no entry of the trail.")
        entry = UUID(event.id)
    except (UnreadableEvent, ValueError) as error:
        _logger.warning("Skipping audit record %d@%d: %s", record.partition, record.offset, error)
        return None
    return entry, event.time, deed.action.value, deed.user, deed.organisation, deed.subject, deed.details
