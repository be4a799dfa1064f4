"""Gives a request its receipt and its entry in the audit trail, and puts it on the log."""

from uuid import UUID

from rinf_chassis.auth.audit import Action
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_contracts.events import Event, RestrictionRequested, Topic
from rinf_contracts.restriction_requests import RestrictionRequest
from rinf_ingest.submissions.intake import not_confirmed

# The entry has the request's id, so a repeat adds none.
_WRITE_RECEIPT = """
    INSERT INTO restriction_requests VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET id = excluded.id
    RETURNING request, record_action($3, $4, $5, $6, $7, id)
"""


async def accept(
    database: Database, producer: Producer, request: RestrictionRequest, user: UUID
) -> RestrictionRequest:
    """Return the request once Kafka has it on disk. A repeat returns the first attempt, and validation skips it."""
    stored = await database.pool.fetchval(
        _WRITE_RECEIPT,
        request.id,
        request.model_dump(mode="json"),
        Action.SPEED_RESTRICTION,
        user,
        request.organisation,
        request.dataset,
        {"request": request.id, "restriction": request.restriction_id, "asked": request.action},
    )
    first = RestrictionRequest.model_validate(stored)
    if first != request.model_copy(update={"received_at": first.received_at}):
        raise Problem(
            422, "idempotency-key-reused", "This Idempotency-Key was used for another request. Use a new key."
        )
    requested = RestrictionRequested(request=first, user=user)
    event = Event.of(requested, source="/ingest", subject=first.dataset, id=str(first.id))
    try:
        await producer.send(Topic.SUBMISSIONS, [event])
    except LogUnavailableError as error:
        raise not_confirmed("request") from error
    return first
