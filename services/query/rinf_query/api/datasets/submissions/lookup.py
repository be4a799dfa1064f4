"""Finds a submission's status, as far as the caller may see it."""

from typing import NamedTuple
from uuid import UUID

from asyncpg import Record

from rinf_chassis.auth import Caller, unauthenticated
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_contracts.events import Submission
from rinf_contracts.rights import Scope
from rinf_query.tables.submissions.people import person_sql, submitter_sql
from rinf_query.tables.submissions.status import SubmissionStatus, received_status

# A request whose event was lost in a restore must not block its submission for ever.
SELECT_SUBMISSIONS = f"""
    SELECT id, status, answer, checked_as,
        {person_sql(submitter_sql("s"))} AS submitted_by, {person_sql("s.approver")} AS approved_by,
        ARRAY(
            SELECT to_jsonb(r) || jsonb_build_object('by', {person_sql("r.reviewer")})
            FROM reviews r WHERE r.submission = s.id ORDER BY position
        ) AS reviews,
        ARRAY(
            SELECT action FROM undertakings.review_requests q
            WHERE s.status IN ('proposed', 'scheduled') AND q.submission = s.id
                AND created_at > now() - interval '1 day' AND NOT EXISTS (SELECT FROM reviews WHERE id = q.id)
        ) AS under_way
    FROM submissions s
"""


class Found(NamedTuple):
    status: SubmissionStatus
    """With its people, whom `shown_to` removes."""
    checked_as: UUID
    """The id under which its findings and changes are stored."""
    under_way: list[str]
    """The reviews that were accepted, and have no result yet."""

    @classmethod
    def of(cls, row: Record) -> "Found":
        own = {name: row[name] for name in ("id", "status", "submitted_by", "approved_by", "reviews")}
        status = SubmissionStatus.model_validate(row["answer"] | own)
        if row["checked_as"] != status.id:
            status.options.dry_run = False
        return cls(status, row["checked_as"], row["under_way"])

    @property
    def is_settled(self) -> bool:
        return self.status.status != "received" and not self.under_way

    def shown_to(self, caller: Caller | None) -> SubmissionStatus:
        changed: dict[str, object] = {"status": "received"} if self.under_way else {}
        if not (caller and Scope.READ in caller.scopes and _is_insider(self.status, caller)):
            changed |= {"submitted_by": None, "approved_by": None, "reviews": []}
        return self.status.model_copy(update=changed)


async def find_submission(database: Database, id: str) -> Found:
    try:
        submission = UUID(id)
    except ValueError:
        raise _unknown_submission(id) from None
    if found := await find_checked(database, submission):
        return found
    receipt = await database.pool.fetchrow(
        "SELECT submission, trace_id FROM ingest.receipts WHERE id = $1", submission
    )
    if receipt is None:
        raise _unknown_submission(id)
    status = received_status(Submission.model_validate(receipt["submission"]), receipt["trace_id"])
    return Found(status, submission, [])


async def find_checked(database: Database, submission: UUID) -> Found | None:
    row = await database.pool.fetchrow(f"{SELECT_SUBMISSIONS} WHERE id = $1", submission)
    return Found.of(row) if row else None


async def decided_submission(database: Database, id: str, caller: Caller | None) -> SubmissionStatus:
    """Return the decision that has a submission's findings and changes. For a held one, that is its dry run."""
    status, checked_as, _ = await find_submission(database, id)
    require_visible(status, caller)
    if status.status == "received":
        raise not_yet_decided(status)
    if checked_as == status.id:
        return status
    return status.model_copy(update={"id": checked_as, "status": "checked"})


def require_visible(status: SubmissionStatus, caller: Caller | None, *, private: bool = False) -> None:
    if private or status.is_private:
        if caller is None:
            raise unauthenticated("This submission is not public.")
        require_involved(status, caller)
        caller.require(Scope.READ)


def require_involved(status: SubmissionStatus, caller: Caller) -> None:
    """Admit the sender's organisation and, to a submission that is or was held, all managers of the dataset."""
    options = status.options
    was_held = not options.dry_run and (options.propose or options.publish_at is not None)
    if not (caller.may_see(status.organisation) or (was_held and caller.manages(status.dataset))):
        raise _unknown_submission(str(status.id))


def not_yet_decided(status: SubmissionStatus) -> Problem:
    advice = f"Wait with /submissions/{status.id}?wait=60."
    return Problem(409, "not-yet-decided", f"The submission is still being checked. {advice}")


def _is_insider(status: SubmissionStatus, caller: Caller) -> bool:
    return caller.may_see(status.organisation) or caller.manages(status.dataset)


def _unknown_submission(id: str) -> Problem:
    return Problem(404, "unknown-submission", f"You have no submission {id!r}. Use the id that the 202 gave.")
