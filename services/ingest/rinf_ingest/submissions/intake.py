"""Gives a submission its id and receipt, and puts it on the log."""

from dataclasses import dataclass
from uuid import UUID, uuid4, uuid5

from opentelemetry import trace

from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem, unavailable
from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.events import Event, LayoutReceived, Submission, SubmissionReceived, Topic, with_chunks
from rinf_ingest.submissions.upload import Upload

# The entry has the submission's id, so a repeat adds none. It is written before Kafka is asked,
# so that no crash leaves a submission on the log that the trail lacks.
_WRITE_RECEIPT = """
    INSERT INTO submissions (id, submission, sha256, trace_id) VALUES ($1, $2, $3, $4)
    ON CONFLICT (id) DO UPDATE SET id = excluded.id
    RETURNING submission, sha256, acknowledged, record_action($5, $6, $7, $8, $9, id)
"""
_ACKNOWLEDGE = """
    UPDATE submissions SET acknowledged = true WHERE id = $1
    RETURNING (
        SELECT bool_and(action = 'submission_unconfirmed') FROM audit_trail
        WHERE action IN ('submission_unconfirmed', 'submission_confirmed')
            AND details ->> 'submission' = submissions.id::text
    )
"""


def submission_id(organisation: UUID, dataset: str, idempotency_key: str | None) -> UUID:
    """Derive the id from the idempotency key, so that a repeat is recognised even if its receipt is lost."""
    return uuid4() if idempotency_key is None else uuid5(organisation, f"{dataset}/{idempotency_key}")


def not_confirmed(what: str, *, idempotent: bool = True) -> Problem:
    """Return the 503 for an event that Kafka did not acknowledge."""
    advice = " With the same Idempotency-Key on each attempt, it is applied at most once." * idempotent
    detail = f"Kafka did not confirm the {what}, so it is not accepted. Send it again shortly.{advice}"
    return unavailable("log-unavailable", detail)


def _is_same_request(first: Submission, again: Submission) -> bool:
    # The policy sets `propose` too, and may have changed between two attempts.
    ignored = {"propose"} if first.policy.require_approval != again.policy.require_approval else set()
    asked = [(each.layout, each.terms, each.options.model_dump(exclude=ignored)) for each in (first, again)]
    return asked[0] == asked[1]


@dataclass(frozen=True)
class Intake:
    database: Database
    producer: Producer

    async def accept(self, submission: Submission, upload: Upload, *, repeatable: bool) -> None:
        """Append a submission to the log, and return once Kafka has it on disk."""
        trace.get_current_span().set_attribute("rinf.submission.id", str(submission.id))
        if await self._was_acknowledged(submission, upload):
            return
        received = (LayoutReceived if submission.layout else SubmissionReceived)(
            submission=submission, parcel=upload.parcel
        )
        closing = Event.of(received, source="/ingest", subject=submission.dataset, id=str(submission.id))
        try:
            await self.producer.send(Topic.SUBMISSIONS, with_chunks(closing, upload.parcel, upload.chunks()))
        except LogUnavailableError as error:
            await self._audit(Action.SUBMISSION_UNCONFIRMED, submission)
            raise not_confirmed("submission") from error
        if repeatable and await self.database.pool.fetchval(_ACKNOWLEDGE, submission.id):
            await self._audit(Action.SUBMISSION_CONFIRMED, submission)

    async def _audit(self, action: Action, submission: Submission) -> None:
        await record(
            self.database.pool,
            action,
            caller=submission.submitter,
            subject=submission.dataset,
            details={"submission": submission.id},
        )

    async def _was_acknowledged(self, submission: Submission, upload: Upload) -> bool:
        """Write the receipt, and return whether Kafka has acknowledged an earlier attempt."""
        row = await self.database.pool.fetchrow(
            _WRITE_RECEIPT,
            submission.id,
            submission.model_dump(mode="json"),
            upload.parcel.sha256,
            current_trace_id(),
            Action.UPDATE if submission.kind == "update" else Action.SUBMISSION,
            submission.submitter.user,
            submission.submitter.organisation,
            submission.dataset,
            {"submission": submission.id, "dry_run": submission.options.dry_run}
            | ({"layout": submission.layout} if submission.layout else {}),
        )
        assert row is not None
        first = Submission.model_validate(row["submission"])
        if row["sha256"] != upload.parcel.sha256 or not _is_same_request(first, submission):
            raise Problem(
                422,
                "idempotency-key-reused",
                "This Idempotency-Key was used for another file or with other options. Use a new key.",
                submission=first.id,
            )
        return bool(row["acknowledged"])
