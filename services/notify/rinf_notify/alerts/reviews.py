"""Builds the confirmations that a submission is held, and of each step on it."""

from uuid import UUID, uuid5

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Event, ReviewRecorded, SubmissionHeld
from rinf_contracts.reviews import ReviewAction
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.links import public_api

_STEPS = {
    ReviewAction.APPROVE: "a proposal was approved, and waits for its time",
    ReviewAction.RETURN: "a proposal was returned",
    ReviewAction.COMMENT: "a pending submission has a new comment",
    ReviewAction.CANCEL: "a pending submission was cancelled",
}
_HOLDERS = "SELECT organisation_id FROM ingest.dataset_holders WHERE dataset = $1"


async def review_alerts(
    database: Database, event: Event, step: SubmissionHeld | ReviewRecorded
) -> list[AddressedAlert]:
    """Return an alert for the sender's organisation, and for each other that holds the dataset and may approve."""
    submission: UUID
    if isinstance(step, SubmissionHeld):
        submission, sender = step.submission.id, step.submission.submitter
        summary, comment = _why_held(step), step.submission.terms and step.submission.terms.comment
    elif step.submitter and step.status:
        submission, sender = step.review.submission, step.submitter
        summary, comment = _STEPS[step.review.action], step.review.comment
    else:
        return []
    holders = {row[0] for row in await database.look_up(_HOLDERS, event.subject)}
    return [
        AddressedAlert(
            organisation,
            Alert(
                id=uuid5(organisation, event.id),
                kind=AlertKind.CONFIRMATION,
                dataset=event.subject,
                submission=submission,
                status=step.status,
                created_at=event.time,
                summary=f"{event.subject}: {summary}",
                lines=[comment] if comment else [],
                link=f"{public_api()}/submissions/{submission}",
                trace_id=event.trace_id,
            ),
        )
        for organisation in sorted(holders | {sender.organisation})
    ]


def _why_held(held: SubmissionHeld) -> str:
    if held.status == "scheduled":
        return f"a release is scheduled for {held.submission.options.publish_at:%Y-%m-%d %H:%M} UTC"
    what = "an update" if held.submission.kind == "update" else "a full file"
    return f"{what} is proposed, and waits for approval"
