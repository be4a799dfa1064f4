"""Retries a record until it is applied, and reports it while it keeps failing."""

import asyncio
from contextlib import suppress
from time import monotonic

from rinf_chassis.db.backlog import read_promptly
from rinf_chassis.db.database import Database
from rinf_chassis.kafka.clients import best_effort
from rinf_chassis.kafka.consuming.applier import Applier, submission_id
from rinf_chassis.kafka.consuming.failures import FailureCount
from rinf_chassis.kafka.record import Record
from rinf_chassis.retries import retry_with_backoff
from rinf_chassis.telemetry.consumer_health import ConsumerHealth
from rinf_chassis.telemetry.metrics import RETRIES
from rinf_chassis.telemetry.reports import Holdup
from rinf_contracts.events import UnreadableEvent, decode

_STORE_SECONDS = 2.0
_REST_PER_SECOND_OF_WORK = 4
_MAX_REST_SECONDS = 60.0

# An instance that takes a partition over keeps the time at which the event first failed.
_STORE = """
    INSERT INTO log_holdups AS held VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (consumer, topic, key)
    DO UPDATE SET partition = $4, record_offset = $5, report = CASE
        WHEN (held.partition, held.record_offset) = ($4, $5) THEN jsonb_set($6, '{since}', held.report->'since')
        ELSE $6
    END
"""


async def apply_until_done(applier: Applier, health: ConsumerHealth, record: Record) -> None:
    failures, began = FailureCount(), 0.0
    owner = applier.positions.owner

    async def attempt() -> None:
        nonlocal began
        began = monotonic()
        await applier.attempt(record)

    async def on_failure(error: BaseException) -> None:
        RETRIES.labels(owner[0]).inc()
        if (holdup := failures.add(error, record.key)) is None:
            return
        rest = min(_REST_PER_SECOND_OF_WORK * (monotonic() - began), _MAX_REST_SECONDS)
        health.holdups[record.key] = holdup = _with_origin(holdup, owner[1], record)
        row = (*owner, record.key, record.partition, record.offset, holdup.model_dump(mode="json"))
        await best_effort(applier.positions.database.pool.execute(_STORE, *row), _STORE_SECONDS)
        if not holdup.transient:
            await asyncio.sleep(rest)  # A large event that cannot pass must leave the workers to others.

    try:
        await retry_with_backoff(attempt, what=applier.describe(record), on_failure=on_failure)
    finally:
        health.holdups.pop(record.key, None)


async def stored_holdups(database: Database, consumer: str) -> list[Holdup]:
    query = "SELECT report FROM log_current_holdups WHERE consumer = $1"
    rows = await read_promptly(database.pool.fetch(query, consumer))
    return [Holdup.model_validate(report) for (report,) in rows or ()]


def _with_origin(holdup: Holdup, topic_name: str, record: Record) -> Holdup:
    origin: dict[str, str | None] = {"record": f"{topic_name}[{record.partition}]@{record.offset}"}
    with suppress(UnreadableEvent):
        event = decode(record.value or b"")
        origin |= {"submission": submission_id(event), "trace_id": event.trace_id}
    return holdup.model_copy(update=origin)
