"""Endpoints that approve, return, comment on and cancel a proposed or scheduled submission.

They are here, and not in ingest, because only the projection can tell at once whether a step is possible.
"""

from datetime import UTC, datetime
from typing import Annotated
from uuid import uuid4

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from rinf_chassis.auth import Caller, SignedIn
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts.events import Event, ReviewRequested, Topic
from rinf_contracts.reviews import Review, ReviewAction
from rinf_contracts.updates import Comment
from rinf_query.api.datasets.submissions.lookup import (
    Found,
    find_submission,
    not_yet_decided,
    require_involved,
)
from rinf_query.tables.submissions.status import SubmissionStatus

router = api_router("Submissions")

_MAX_STEPS = 200
_ADD = """
    WITH expired AS (DELETE FROM review_requests WHERE created_at < now() - interval '1 day')
    INSERT INTO review_requests VALUES ($1, $2, $3)
"""


class ReviewComment(BaseModel):
    model_config = ConfigDict(extra="forbid")

    comment: Comment | None = Field(
        default=None, description="For the dataset's managers. It stays on the log."
    )


class RequiredComment(ReviewComment):
    comment: Annotated[Comment, StringConstraints(strip_whitespace=True, min_length=1)] = Field(
        description="For the dataset's managers. It stays on the log."
    )


@router.post("/submissions/{id}/approval", status_code=202)
async def approve_proposal(
    request: Request, id: str, caller: SignedIn, remark: ReviewComment | None = None
) -> SubmissionStatus:
    """Approve another user's proposal. It is checked again, and rejected if the same values have changed since."""
    return await _review(request, id, caller, ReviewAction.APPROVE, remark)


@router.post("/submissions/{id}/return", status_code=202)
async def return_proposal(
    request: Request, id: str, caller: SignedIn, remark: RequiredComment
) -> SubmissionStatus:
    """Return a proposal to its sender, and say why. It can then no longer be approved."""
    return await _review(request, id, caller, ReviewAction.RETURN, remark)


@router.post("/submissions/{id}/comments", status_code=202)
async def comment_on_submission(
    request: Request, id: str, caller: SignedIn, remark: RequiredComment
) -> SubmissionStatus:
    """Comment on a proposal or a scheduled release."""
    return await _review(request, id, caller, ReviewAction.COMMENT, remark)


@router.post("/submissions/{id}/cancellation", status_code=202)
async def cancel_submission(
    request: Request, id: str, caller: SignedIn, remark: ReviewComment | None = None
) -> SubmissionStatus:
    """Cancel a proposal or a scheduled release."""
    return await _review(request, id, caller, ReviewAction.CANCEL, remark)


async def _review(
    request: Request, id: str, caller: Caller, action: ReviewAction, remark: ReviewComment | None
) -> SubmissionStatus:
    state = request.app.state
    found = await find_submission(state.database, id)
    status = found.status
    if status.is_private:
        require_involved(status, caller)
    _require_right(status, caller, action)
    _require_possible(found, action)
    review = Review(
        id=uuid4(),
        submission=status.id,
        dataset=status.dataset,
        action=action,
        user=caller.user,
        organisation=caller.organisation,
        comment=(remark and remark.comment) or None,
        received_at=datetime.now(UTC),
    )
    event = Event.of(
        ReviewRequested(review=review), source="/query", subject=status.dataset, id=str(review.id)
    )
    async with state.undertakings.transaction() as connection:
        await connection.execute(_ADD, review.id, status.id, action)
        details = {"submission": status.id, "step": action}
        await record(connection, Action.REVIEW, request=request, subject=status.dataset, details=details)
        await state.outbox.add(connection, Topic.SUBMISSIONS, [event])
    state.outbox.wake()
    return found._replace(under_way=[action]).shown_to(caller)


def _require_right(status: SubmissionStatus, caller: Caller, action: ReviewAction) -> None:
    is_own = status.submitted_by is not None and status.submitted_by.id == caller.user
    if is_own and action is ReviewAction.APPROVE and status.status == "proposed":
        raise Problem(
            403,
            "own-proposal",
            f"You sent this proposal. Another manager of {status.dataset} must approve it.",
        )
    if action is ReviewAction.COMMENT or (is_own and action is ReviewAction.CANCEL):
        caller.require_contributor_to(status.dataset)
    else:
        caller.require_writer_of(status.dataset)


def _require_possible(found: Found, action: ReviewAction) -> None:
    status = found.status
    if status.status == "received" or set(found.under_way) - {ReviewAction.COMMENT}:
        raise not_yet_decided(status)
    only_proposals = action in (ReviewAction.APPROVE, ReviewAction.RETURN)
    possible = ("proposed",) if only_proposals else ("proposed", "scheduled")
    if status.status not in possible:
        raise Problem(
            409,
            "not-pending",
            f"The submission's status is {status.status}, and this needs one that is {' or '.join(possible)}.",
        )
    if action is ReviewAction.COMMENT and len(status.reviews) + len(found.under_way) >= _MAX_STEPS:
        raise Problem(409, "too-many-comments", f"A submission takes up to {_MAX_STEPS} comments.")
