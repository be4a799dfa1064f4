"""What a review does to a held submission."""

from typing import Literal

from rinf_contracts.reviews import Review, ReviewAction, ReviewStatus
from rinf_validation.held.store import Held

DECIDE: Literal["decide"] = "decide"


def next_status(held: Held | None, review: Review) -> ReviewStatus | Literal["decide"] | None:
    """Return the status after the step, `DECIDE` if the wait is over, or None if the step is not possible.

    The API refuses an impossible step, but two can cross on the log.
    """
    if held is None:
        return None
    submission = held.received.submission
    match review.action, held.status:
        case ReviewAction.COMMENT, _:
            return held.status
        case ReviewAction.CANCEL, _:
            return "cancelled"
        case ReviewAction.RETURN, "proposed":
            return "returned"
        case ReviewAction.APPROVE, "proposed" if review.user not in (None, submission.submitter.user):
            time = submission.options.publish_at
            return "scheduled" if time and time > review.received_at else DECIDE
        case ReviewAction.RELEASE, "scheduled":
            return DECIDE
    return None
