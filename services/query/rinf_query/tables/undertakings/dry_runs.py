"""What a dry run would do to the watched routes of all organisations, as counts alone."""

from datetime import UTC, datetime, timedelta
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_query.tables.waiting import wait_until_stored

TO_COUNT, COUNTED = "rinf_dry_run_to_count", "rinf_dry_run_counted"
_MAX_DELAY = timedelta(minutes=10)
"""A dry run that has no row by then never gets one: it is older than the table, or than a restored backup."""


class RouteImpact(BaseModel):
    """A route counts if it would change on any day from today on. The counts are null until it is `counted`."""

    status: Literal["counting", "counted", "failed"]
    touched: int | None = Field(default=None, description="Run over what changes, or would change otherwise.")
    broken: int | None = Field(default=None, description="Would become incompatible, or lose their route.")
    worsened: int | None = Field(default=None, description="Would get a worse verdict, short of that.")
    moved: int | None = Field(default=None, description="Would take another way.")
    mended: int | None = Field(default=None, description="Are incompatible or cut, and could run again.")


NO_IMPACT = RouteImpact(status="counted", touched=0, broken=0, worsened=0, moved=0, mended=0)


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
