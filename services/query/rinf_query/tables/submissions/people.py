"""The users behind a submission. Only a dataset's managers see them; the public sees the organisation."""

from datetime import datetime
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_contracts.reviews import ReviewAction


class Person(BaseModel):
    id: UUID
    name: str | None = Field(description="Null once the user has been erased.")
    organisation_name: str | None


class ReviewStep(BaseModel):
    action: ReviewAction
    by: Person | None = Field(description="Null where the register released it on time.")
    comment: str | None
    received_at: datetime
    took_effect: bool = Field(description="False if another step had ended the wait first.")


def person_sql(user: str) -> str:
    """Return an SQL expression for the `Person` whose id is the expression `user`, or null."""
    return f"""(
        SELECT jsonb_build_object('id', who, 'name', names.name, 'organisation_name', names.organisation_name)
        FROM (SELECT {user}) known (who) LEFT JOIN ingest.user_names names ON names.id = who
        WHERE who IS NOT NULL
    )"""


def submitter_sql(decisions: str) -> str:
    """Return an SQL expression for the id of the user who sent a row of `decisions`."""
    receipt = (
        f"SELECT (submission->'submitter'->>'user')::uuid FROM ingest.receipts WHERE id = {decisions}.id"
    )
    return f"coalesce({decisions}.submitter, ({receipt}))"
