"""Stores the status of a decided submission, and notifies those who wait for it."""

from uuid import UUID

from rinf_chassis.kafka import Writer
from rinf_contracts.events import Submission
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.status import SubmissionStatus


async def record_decision(
    connection: Writer, status: SubmissionStatus, submission: Submission, approver: UUID | None = None
) -> None:
    await connection.execute(
        """
        WITH decision AS (
            INSERT INTO decisions
                (id, dataset, organisation, status, version, decided_at, answer, submitter, approver, check_of)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $9, $10, $11)
        )
        SELECT pg_notify($8, $1::uuid::text)
        """,
        status.id,
        status.dataset,
        status.organisation,
        status.status,
        status.version,
        status.decided_at,
        status.model_dump(mode="json"),
        DECIDED,
        submission.submitter.user,
        approver,
        submission.check_of,
    )
