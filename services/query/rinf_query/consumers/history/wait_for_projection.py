"""Delays a large version until the projection has stored it, so that the submitter gets a response first."""

import asyncio
from contextlib import suppress
from functools import partial

import asyncpg

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_chassis.kafka.consuming.delivery import Handler
from rinf_contracts.events import SubmissionPublished
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.waiting import wait_until_stored

_LARGE_BYTES = 6 * 1024 * 1024
_BYTES_PER_SECOND = 4_000_000
"""Bounds the wait, since the projection may be down. A running projection is faster than this."""
_READABLE = "SELECT true FROM projection.readable_decisions WHERE submission = $1"


async def handle_after_projection(database: Database, handle: Handler, delivery: Delivery) -> None:
    decision = delivery.event.data
    if (
        isinstance(decision, SubmissionPublished)
        and decision.parcel.size > _LARGE_BYTES
        and not delivery.is_replay
    ):
        await _wait_for_projection(database, decision)
    await handle(delivery)


async def _wait_for_projection(database: Database, decision: SubmissionPublished) -> None:
    submission, seconds = decision.submission.id, decision.parcel.size / _BYTES_PER_SECOND
    read = partial(database.pool.fetchval, _READABLE, submission)
    # The projection may never have started, or be locked for a rebuild.
    with suppress(asyncpg.UndefinedTableError, TimeoutError):
        async with asyncio.timeout(seconds):
            await wait_until_stored(database, DECIDED, str(submission), read, seconds=seconds)
