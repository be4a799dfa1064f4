"""Stores held submissions and the steps on them, and notifies those who wait for one."""

from uuid import UUID

from rinf_chassis.kafka import Delivery, Writer
from rinf_contracts.events import ReviewRecorded, SubmissionHeld
from rinf_contracts.reviews import Review, ReviewAction
from rinf_query.tables.schemas import DECIDED


async def project_held(delivery: Delivery, held: SubmissionHeld) -> None:
    async with delivery.writes() as connection:
        await connection.execute(
            "INSERT INTO held VALUES ($1, $2, $3)", held.submission.id, held.status, held.check
        )
        await _notify(connection, held.submission.id)


async def project_review(delivery: Delivery, recorded: ReviewRecorded) -> None:
    review = recorded.review
    async with delivery.writes() as connection:
        await _add_review(connection, review, took_effect=recorded.status is not None)
        if recorded.status:
            await connection.execute(
                "UPDATE held SET status = $2, approver = coalesce($3, approver) WHERE id = $1",
                review.submission,
                recorded.status,
                review.user if review.action is ReviewAction.APPROVE else None,
            )
        await _notify(connection, review.submission)


async def end_wait(connection: Writer, review: Review) -> None:
    """Record the step that has brought a held submission its decision."""
    await _add_review(connection, review, took_effect=True)
    await connection.execute("DELETE FROM held WHERE id = $1", review.submission)


async def _add_review(connection: Writer, review: Review, *, took_effect: bool) -> None:
    await connection.execute(
        """
        INSERT INTO reviews (id, submission, action, reviewer, comment, received_at, took_effect)
        VALUES ($1, $2, $3, $4, $5, $6, $7)
        """,
        review.id,
        review.submission,
        review.action,
        review.user,
        review.comment,
        review.received_at,
        took_effect,
    )


async def _notify(connection: Writer, submission: UUID) -> None:
    await connection.execute("SELECT pg_notify($1, $2::uuid::text)", DECIDED, submission)
