"""Reads the trail, newest first."""

from collections.abc import AsyncIterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, Literal
from uuid import UUID

from pydantic import AfterValidator, BeforeValidator, Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Paging
from rinf_contracts.audit import Action, Deed

Position = tuple[datetime, UUID]

_EXPORT_ROWS = 2000
_CONDITIONS = {
    "user": "entry.user_id = {}",
    "organisation": "entry.organisation_id = {}",
    "action": "entry.action = ANY ({})",
    "subject": "entry.subject = {}",
    "since": "entry.time >= {}",
    "until": "entry.time < {}",
}
# An administrator belongs to one organisation and acts on all. The role at the time is not recorded, so the actions
# that only an administrator can take are left out too.
_OF_ORGANISATION = """
    entry.organisation_id = {} AND CASE
        WHEN entry.action IN ('submission', 'update', 'submission_unconfirmed', 'submission_confirmed') THEN true
        WHEN entry.user_id IN (SELECT id FROM users WHERE role = 'administrator') THEN false
        WHEN entry.action IN ('token_created', 'token_revoked') THEN entry.details ->> 'user' = entry.user_id::text
        WHEN entry.action IN ('user_changed', 'password_reset_requested') THEN entry.subject = entry.user_id::text
        ELSE entry.action !~ '^(organisation|user|right|access|key)_'
    END
"""
_ENTRIES = """
    SELECT entry.id, entry.time, entry.action, entry.subject, entry.details,
        entry.user_id AS user, users.name AS user_name,
        entry.organisation_id AS organisation, organisations.name AS organisation_name,
        CASE WHEN entry.action IN ('submission', 'update') THEN coalesce((
            SELECT bool_or(later.action = 'submission_confirmed') FROM audit_trail later
            WHERE later.action IN ('submission_unconfirmed', 'submission_confirmed')
                AND later.details ->> 'submission' = entry.id::text
        ) OR EXISTS (SELECT FROM submissions WHERE id = entry.id AND acknowledged), true) END AS accepted
    FROM audit_trail entry
    LEFT JOIN users ON users.id = entry.user_id
    LEFT JOIN organisations ON organisations.id = entry.organisation_id
    WHERE {} ORDER BY entry.time DESC, entry.id DESC LIMIT {:d}
"""


def in_utc(moment: datetime) -> datetime:
    try:
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except OverflowError as error:
        raise ValueError("The time lies outside the years 1 to 9999") from error


def _end_of_day(value: object) -> object:
    try:
        return datetime.combine(date.fromisoformat(str(value)), time()) + timedelta(days=1)
    except (ValueError, OverflowError):
        return value


UtcTime = Annotated[datetime, AfterValidator(in_utc)]


class AuditQuery(Paging):
    user: UUID | None = Field(default=None, description="The id of the user who acted.")
    organisation: UUID | None = Field(default=None, description="The id of that user's organisation.")
    action: list[Action] = Field(default=[], description="Repeat it for several actions.")
    subject: str | None = Field(default=None, description="A dataset's name, or an id.")
    since: UtcTime | None = Field(default=None, description="From this time or day on. UTC by default.")
    until: Annotated[UtcTime | None, BeforeValidator(_end_of_day)] = Field(
        default=None, description="Before this time, or to the end of this day. UTC by default."
    )
    format: Literal["json", "csv"] = Field(default="json", description="CSV holds every match, unpaged.")


class OrganisationQuery(AuditQuery):
    """Keeps to what the organisation's own managers may see."""

    own_organisation: UUID


class AuditEntry(Deed):
    id: UUID = Field(description="For a submission or an update, its own id.")
    time: datetime = Field(description="When it was recorded.")
    user_name: str | None = Field(description="The user's present name. An erased user has none.")
    organisation_name: str | None = Field(description="The organisation's present name.")
    accepted: bool | None = Field(
        description="For a submission or an update: false if its sender was answered 503 and never 202."
    )


async def count(database: Database, query: AuditQuery) -> int:
    where, values = _where(query, None)
    return int(await database.pool.fetchval(f"SELECT count(*) FROM audit_trail entry WHERE {where}", *values))


async def entries(
    database: Database, query: AuditQuery, *, before: Position | None, limit: int
) -> list[AuditEntry]:
    where, values = _where(query, before)
    return [AuditEntry(**row) for row in await database.pool.fetch(_ENTRIES.format(where, limit), *values)]


async def batches(database: Database, query: AuditQuery) -> AsyncIterator[list[AuditEntry]]:
    """Yield all matches, with one query a batch, so that a slow download holds no connection."""
    before = None
    while batch := await entries(database, query, before=before, limit=_EXPORT_ROWS):
        yield batch
        before = batch[-1].time, batch[-1].id


def _where(query: AuditQuery, before: Position | None) -> tuple[str, list[object]]:
    conditions = ["true"]
    values: list[object] = []
    for name, condition in _CONDITIONS.items():
        if value := getattr(query, name):
            values.append(value)
            conditions.append(condition.format(f"${len(values)}"))
    if isinstance(query, OrganisationQuery):
        values.append(query.own_organisation)
        conditions.append(_OF_ORGANISATION.format(f"${len(values)}"))
    if before:
        values += before
        conditions.append(f"(entry.time, entry.id) < (${len(values) - 1}, ${len(values)})")
    return " AND ".join(conditions), values
