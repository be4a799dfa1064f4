"""A submission as it comes up for decision: on arrival, or at the end of its wait."""

from dataclasses import dataclass
from uuid import UUID, uuid4, uuid5

from rinf_contracts.events import Submission, SubmissionChecked, SubmissionHeld, SubmissionReceived
from rinf_contracts.reviews import Review
from rinf_contracts.updates import UpdateTerms
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.held.store import Held


@dataclass(frozen=True)
class Case:
    submission: Submission
    """As it was sent, and as the decision names it."""
    received: SubmissionReceived
    """With the options and terms by which it is decided now."""
    chunks: list[bytes]
    review: Review | None = None
    approved_by: UUID | None = None
    keep_since: int | None = None
    """The version after which partial updates stay, whatever the options."""

    def must_wait(self, outcome: SubmissionOutcome) -> bool:
        return outcome.decision is SubmissionChecked and not self.submission.options.dry_run

    def as_check(self) -> Submission:
        """Return the dry run under which readers find the findings and changes while the submission waits."""
        sent = self.submission
        options = sent.options.model_copy(update={"dry_run": True})
        return sent.model_copy(
            update={"id": uuid5(sent.id, "check"), "check_of": sent.id, "options": options}
        )

    def as_held(self, version: int | None) -> SubmissionHeld:
        return SubmissionHeld(
            submission=self.submission,
            status="proposed" if self.submission.options.propose else "scheduled",
            check=self.as_check().id,
            version=version,
            # Its chunks need ids of their own, since a replay marks those of the submission as done.
            parcel=self.received.parcel.model_copy(update={"id": uuid4().hex}),
        )


def after_wait(held: Held, chunks: list[bytes], review: Review) -> Case:
    """Return a held submission to decide again, so that it undoes nothing which was published since its check.

    A proposal stops at such a change, since its approver has not seen it. A scheduled release must go ahead, as the
    current one may end with it, so it leaves the updates since then standing.
    """
    sent, keep_since = held.received.submission, None
    changed: dict[str, object] = {
        "options": sent.options.model_copy(update={"propose": False, "publish_at": None})
    }
    if sent.options.publish_at:
        keep_since, base = held.checked_version, None
    else:
        base = held.checked_version
    changed["terms"] = (sent.terms or UpdateTerms()).model_copy(update={"base_version": base})
    received = held.received.model_copy(update={"submission": sent.model_copy(update=changed)})
    return Case(sent, received, chunks, review, held.approved_by or review.user, keep_since)
