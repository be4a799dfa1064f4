"""Writes a decision on a submission: its effect on validation's tables, and its events."""

from datetime import datetime

from rinf_chassis.kafka import Outbox, Writer
from rinf_contracts.events import Decision, Event, SubmissionPublished, Topic, with_chunks
from rinf_validation.datasets.envelope import decision_event, time_after
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.datasets.publication import publish
from rinf_validation.datasets.state import DatasetHead
from rinf_validation.datasets.updated_elements import store_unchanged
from rinf_validation.held.cases import Case
from rinf_validation.held.store import drop_held, store_held


async def write_decision(
    connection: Writer, outbox: Outbox, case: Case, head: DatasetHead | None, outcome: SubmissionOutcome
) -> None:
    """Write the decision or, if the submission must wait, its check and then the submission itself."""
    version = head.version if head else None
    now = time_after(head.published_at if head else None)
    submission = case.as_check() if case.must_wait(outcome) else case.submission
    decision = outcome.decision(
        submission=submission,
        version=(version or 0) + 1 if outcome.decision is SubmissionPublished else version,
        changes=outcome.changes,
        counts=outcome.counts,
        findings=outcome.findings,
        comment=outcome.comment,
        reverts=outcome.reverts,
        overwrites=outcome.overwrites,
        successions=outcome.successions,
        effective_periods=list(outcome.effective_periods),
        review=case.review,
        approved_by=case.approved_by,
        parcel=outcome.parcel,
    )
    closing = decision_event(decision, on=submission.id, dataset=submission.dataset, time=now)
    await store_decision(connection, decision, now, outcome.chunks)
    await outbox.add(connection, Topic.CHANGES, with_chunks(closing, outcome.parcel, outcome.chunks))
    if case.must_wait(outcome):
        held = case.as_held(version)
        await store_held(connection, held, case.chunks)
        id = f"{case.submission.id}-held"
        closing = Event.of(held, source="/validation", subject=submission.dataset, id=id, time=now)
        await outbox.add(connection, Topic.CHANGES, with_chunks(closing, held.parcel, case.chunks))


async def store_decision(connection: Writer, decision: Decision, time: datetime, chunks: list[bytes]) -> None:
    """Give a decision its effect on the tables, when it is made and when it is replayed."""
    if isinstance(decision, SubmissionPublished):
        await publish(connection, decision, time, chunks)
    await store_unchanged(connection, decision, chunks)
    if decision.review:
        await drop_held(connection, decision.submission.id)
