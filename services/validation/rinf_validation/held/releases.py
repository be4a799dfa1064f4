"""Requests the release of each scheduled submission when its time comes.

The request goes through the log, so that it is decided in turn with the dataset's other submissions.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from functools import partial
from uuid import uuid5

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Outbox
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_contracts.events import Event, ReviewRequested, SubmissionReceived, Topic
from rinf_contracts.reviews import Review, ReviewAction

_INTERVAL_SECONDS = 2
_TAKE_DUE = """
    WITH due AS (SELECT id, due_at FROM held WHERE status = 'scheduled' AND due_at <= $1 FOR UPDATE SKIP LOCKED),
    taken AS (UPDATE held SET due_at = NULL FROM due WHERE held.id = due.id RETURNING received, due.due_at)
    SELECT received FROM taken ORDER BY due_at
"""


@asynccontextmanager
async def release_when_due(
    database: Database, outbox: Outbox, *, after: asyncio.Event
) -> AsyncIterator[None]:
    async def run() -> None:
        await after.wait()
        while True:
            await retry_with_backoff(partial(_request_due, database, outbox), what="Looking for due releases")
            await asyncio.sleep(_INTERVAL_SECONDS)

    task = asyncio.create_task(run())
    try:
        yield
    finally:
        await cancel_tasks([task])


async def _request_due(database: Database, outbox: Outbox) -> None:
    now = datetime.now(UTC)
    async with database.transaction() as connection:
        rows = await connection.fetch(_TAKE_DUE, now)
        await outbox.add(connection, Topic.SUBMISSIONS, [_release(row[0], now) for row in rows])
    if rows:
        outbox.wake()


def _release(received: str, now: datetime) -> Event:
    submission = SubmissionReceived.model_validate_json(received).submission
    # The id is derived, so that a request which is repeated after a rebuild has no second effect.
    review = Review(
        id=uuid5(submission.id, ReviewAction.RELEASE),
        submission=submission.id,
        dataset=submission.dataset,
        action=ReviewAction.RELEASE,
        received_at=now,
    )
    return Event.of(
        ReviewRequested(review=review), source="/validation", subject=review.dataset, id=str(review.id)
    )
