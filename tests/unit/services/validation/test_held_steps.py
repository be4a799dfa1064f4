"""Steps that cross on the log have one effect between them."""

from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from rinf_contracts.events import Submission, SubmissionOptions, SubmissionReceived, Submitter
from rinf_contracts.reviews import Review
from rinf_validation.datasets.outcome import pack
from rinf_validation.held.steps import next_status
from rinf_validation.held.store import Held

NOW, SENDER, COLLEAGUE = datetime.now(UTC), uuid4(), uuid4()


def after(status, action, user=COLLEAGUE, due_in=None):
    submission = Submission(
        id=uuid4(),
        dataset="XT",
        options=SubmissionOptions(publish_at=due_in and NOW + timedelta(hours=due_in)),
        submitter=Submitter(user=SENDER, organisation=uuid4()),
        received_at=NOW,
    )
    held = status and Held(SubmissionReceived(submission=submission, parcel=pack([b""])[0]), status, 1, None)
    review = Review(
        id=uuid4(), submission=submission.id, dataset="XT", action=action, user=user, received_at=NOW
    )
    return next_status(held, review)


@pytest.mark.parametrize("action", ["approve", "return", "comment", "cancel", "release"])
def test_a_step_after_the_wait_has_ended_has_no_effect(action):
    assert after(None, action) is None


def test_nobody_approves_their_own_proposal_and_time_does_not_stand_in_for_approval():
    assert after("proposed", "approve", SENDER) is None
    assert after("proposed", "release", None, due_in=-1) is None


def test_an_approved_release_waits_for_its_time_unless_that_has_passed():
    assert after("proposed", "approve", due_in=1) == "scheduled"
    assert after("proposed", "approve", due_in=-1) == "decide"
    assert after("scheduled", "approve", due_in=1) is after("scheduled", "return", due_in=1) is None
