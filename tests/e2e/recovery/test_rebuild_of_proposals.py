"""What waits for approval or for its time is on the log, and nowhere else alone."""

import secrets
from datetime import UTC, datetime, timedelta

import pytest

from tests.harness.accounts import account
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import decided, publish, submit
from tests.harness.waiting import wait_until


def network(speed, padding=0):
    return dataset(*railway_line("XPR1", "XPR2", speed=speed), f"<!-- {secrets.token_hex(padding)} -->")


def step(client, status, name, **body):
    client.post(f"/submissions/{status['id']}/{name}", json=body).raise_for_status()
    return decided(client, status["id"])


@pytest.mark.long
def test_held_submissions_and_their_reviews_survive_a_rebuild(own):
    reviewer = account(own, "infrastructure_manager", datasets=["XPR"]).client
    publish(own.admin, "XPR", network(100))
    approved = step(reviewer, submit(own.admin, "XPR", network(90), propose=True), "approval")
    returned = step(reviewer, submit(own.admin, "XPR", network(70), propose=True), "return", comment="No")
    # Large enough to travel in chunks.
    waiting = step(
        reviewer, submit(own.admin, "XPR", network(80, 1_500_000), propose=True), "comments", comment="?"
    )
    due = (datetime.now(UTC) + timedelta(seconds=15)).isoformat()
    release = submit(own.admin, "XPS", network(120), publish_at=due)

    rebuild(own, "validation", "projection")

    before = [approved, returned, waiting]
    assert [decided(reviewer, each["id"]) for each in before] == before
    assert (approved["version"], step(reviewer, waiting, "approval")["version"]) == (2, 3)
    wait_until(lambda: decided(own.admin, release["id"])["status"] == "published")
    rebuild(own, "validation")
    assert publish(own.admin, "XPS", network(130))["version"] == 2
    assert publish(own.admin, "XPR", network(130))["version"] == 4
