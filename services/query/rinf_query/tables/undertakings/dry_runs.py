"""Reads the counts of a dry run's impact on watched routes."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_query.tables.submissions.route_impact import RouteImpact
from rinf_query.tables.waiting import wait_until_stored

TO_COUNT, COUNTED = "rinf_dry_run_to_count", "rinf_dry_run_counted"
_MAX_DELAY = timedelta(minutes=10)
"""A dry run that has no row by then never gets one: it is older than the table, or than a restored backup."""


async def fetch_counted(database: Database, submissions: Sequence[UUID]) -> dict[UUID, RouteImpact]:
    """Return the counts that are known by now."""
    query = "SELECT submission, impact FROM dry_runs WHERE submission = ANY($1) AND impact IS NOT NULL"
    rows = await database.pool.fetch(query, submissions) if submissions else []
    return {id: RouteImpact.model_validate(impact) for id, impact in rows}


async def fetch_impact(
    database: Database, submission: UUID, decided_at: datetime, *, seconds: float
) -> RouteImpact | None:
    """Wait so long for the counts. Return None if there will be none."""

    async def read() -> RouteImpact | None:
        found = await database.pool.fetchval("SELECT impact FROM dry_runs WHERE submission = $1", submission)
        return RouteImpact.model_validate(found) if found else None

    if datetime.now(UTC) - decided_at > _MAX_DELAY and not await database.look_up(
        "SELECT true FROM dry_runs WHERE submission = $1", submission
    ):
        return None
    counted = await wait_until_stored(database, COUNTED, str(submission), read, seconds=seconds)
    return counted or RouteImpact(status="counting")
