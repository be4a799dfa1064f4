"""The table of held submissions. Only events change it, so that a replay restores it."""

from typing import NamedTuple
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Writer
from rinf_contracts.events import ReviewRecorded, SubmissionHeld, SubmissionReceived
from rinf_contracts.reviews import PendingStatus, ReviewAction


class Held(NamedTuple):
    received: SubmissionReceived
    status: PendingStatus
    checked_version: int
    approved_by: UUID | None


async def load_held(database: Database, submission: UUID) -> Held | None:
    query = "SELECT received, status, checked_version, approved_by FROM held WHERE id = $1"
    row = await database.pool.fetchrow(query, submission)
    return Held(SubmissionReceived.model_validate_json(row[0]), *row[1:]) if row else None


async def load_chunks(database: Database, submission: UUID) -> list[bytes]:
    query = "SELECT content FROM held_chunks WHERE submission = $1 ORDER BY position"
    return [row[0] for row in await database.pool.fetch(query, submission)]


async def store_held(connection: Writer, held: SubmissionHeld, chunks: list[bytes]) -> None:
    submission = held.submission
    await connection.execute(
        """
        WITH added AS (INSERT INTO held VALUES ($1, $2, $3, $4, NULL, $5))
        INSERT INTO held_chunks
        SELECT $1, position, content FROM unnest($6::bytea[]) WITH ORDINALITY AS c (content, position)
        """,
        submission.id,
        SubmissionReceived(submission=submission, parcel=held.parcel).model_dump_json(),
        held.status,
        held.version or 0,
        submission.options.publish_at,
        chunks,
    )


async def store_review(connection: Writer, recorded: ReviewRecorded) -> None:
    review = recorded.review
    if recorded.status in ("returned", "cancelled"):
        await drop_held(connection, review.submission)
    elif recorded.status and review.action is ReviewAction.APPROVE:
        query = "UPDATE held SET status = $2, approved_by = $3 WHERE id = $1"
        await connection.execute(query, review.submission, recorded.status, review.user)


async def drop_held(connection: Writer, submission: UUID) -> None:
    await connection.execute("DELETE FROM held WHERE id = $1", submission)
