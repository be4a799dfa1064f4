"""The queue of saved routes that are due for a check.

Queueing a route clears the claim of a check that is under way, which may have read too early.
"""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from datetime import timedelta
from typing import Literal
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.kafka import Writer
from rinf_chassis.retries import cancel_tasks, retry_with_backoff

DUE = "rinf_route_check_due"
_LEASE = timedelta(seconds=10)
"""How long a claim lasts without renewal, and so how long a dead checker delays its route."""


class Cause(BaseModel):
    kind: Literal["saved", "change", "train_edited", "day"] = Field(description="What led to the check.")
    dataset: str | None = Field(default=None, description="For a change: the dataset.")
    version: int | None = Field(default=None, description="For a change: its latest version at the check.")


def change_since(seen: Mapping[str, int], latest: Mapping[str, int]) -> Cause:
    """Return the dataset change to report, preferring a dataset that the route was in to one just entered."""
    newer = [name for name, version in latest.items() if version > seen.get(name, 0)]
    name = max(newer, key=seen.__contains__, default=None)
    return Cause(kind="change", dataset=name, version=latest[name] if name else None)


# Locking in one order keeps two datasets' changes from waiting for each other.
_ENQUEUE = """
    WITH asked AS (
        UPDATE saved_routes SET due_at = least(due_at, {due}), claim = NULL, cause = $1
        WHERE id IN (SELECT id FROM saved_routes WHERE {which} ORDER BY id FOR NO KEY UPDATE) RETURNING 1
    )
    SELECT pg_notify('{channel}', '') FROM asked LIMIT 1
"""
_TOUCHED = "id = ANY (ARRAY(SELECT saved_route FROM saved_route_elements WHERE element = ANY($2)))"
# A line may open anywhere, but not every update should cost a search for each route without an alternative.
_STRANDED_DUE = f"""
    CASE WHEN {_TOUCHED} THEN now()
    ELSE greatest(now(), checked_at + CASE WHEN $3 = ANY(datasets) THEN interval '5 s' ELSE '5 min' END) END
"""
_CLAIM = """
    UPDATE saved_routes SET claim = gen_random_uuid(), due_at = now() + $1::interval
    WHERE id = (SELECT id FROM saved_routes WHERE due_at <= now() ORDER BY due_at LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
    RETURNING *
"""


async def enqueue_touched(connection: Writer, elements: Sequence[str], cause: Cause) -> None:
    """Queue the routes with one of the elements at once, and the blocked ones without an alternative soon."""
    which = f"{_TOUCHED} OR (stranded AND (claim IS NOT NULL OR due_at IS NULL OR due_at > {_STRANDED_DUE}))"
    query = _ENQUEUE.format(due=_STRANDED_DUE, which=which, channel=DUE)
    await connection.execute(query, cause.model_dump(), elements, cause.dataset)


async def enqueue_users_of(connection: Connection, vehicle_or_train: UUID) -> None:
    which = "uses && ($2::uuid[] || ARRAY(SELECT id FROM trains WHERE uses @> $2))"
    query = _ENQUEUE.format(due="now()", which=which, channel=DUE)
    await connection.execute(query, Cause(kind="train_edited").model_dump(), [vehicle_or_train])


async def claim_next(database: Database) -> Record | None:
    return await database.pool.fetchrow(_CLAIM, _LEASE)


@asynccontextmanager
async def renewing_claim(database: Database, claimed: Record) -> AsyncIterator[None]:
    """Renew the claim for as long as the check takes."""

    async def renew() -> None:
        query = "UPDATE saved_routes SET due_at = now() + $3::interval WHERE id = $1 AND claim = $2"
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 3)
            await database.pool.execute(query, claimed["id"], claimed["claim"], _LEASE)

    renewing = asyncio.create_task(retry_with_backoff(renew, what="Holding a saved route's claim"))
    try:
        yield
    finally:
        await cancel_tasks([renewing])
