"""The queue of saved routes that are due for a check.

Queueing a route clears the claim of a check that is under way, which may have read too early.
"""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from enum import IntEnum
from functools import partial
from typing import Literal, NamedTuple
from uuid import UUID, uuid4

from asyncpg import Record
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.kafka import Writer
from rinf_chassis.retries import cancel_tasks, retry_with_backoff

DUE = "rinf_route_check_due"
_LEASE = timedelta(seconds=10)
"""How long a claim lasts without renewal, and so how long a dead checker delays its route."""


class Priority(IntEnum):
    """The order of the queue. A search for an alternative costs many times a check, so no alert waits for many."""

    URGENT = 0
    """Something on the route, or its train, has changed."""
    FINISHING = 1
    """Its new verdict is stored, but not yet the alternative."""
    FIRST = 2
    """It was saved with many others, and has had no check of its own."""
    BACKGROUND = 3
    """At most a way round is to be found."""


class Release(NamedTuple):
    """When a route is due next. With a priority, it keeps its cause."""

    due_at: datetime | None
    priority: Priority | None = None


class Mends(NamedTuple):
    """Which blocked routes a change could help, however far from them it lies."""

    cut: bool = True
    """Those without a route."""
    stranded: bool = True
    """Those that are incompatible, with no way round."""


class Cause(BaseModel):
    kind: Literal["saved", "change", "train_edited", "assessment", "presumption", "day"] = Field(
        description="What led to the check."
    )
    dataset: str | None = Field(default=None, description="For a change: the dataset.")
    version: int | None = Field(default=None, description="For a change: its latest version at the check.")
    lifted: str | None = Field(default=None, description="The id of the speed restriction that was lifted.")


def change_since(seen: Mapping[str, int], latest: Mapping[str, int]) -> Cause:
    """Return the dataset change to report, preferring a dataset that the route was in to one just entered."""
    newer = [name for name, version in latest.items() if version > seen.get(name, 0)]
    name = max(newer, key=seen.__contains__, default=None)
    return Cause(kind="change", dataset=name, version=latest[name] if name else None)


# Locking in one order keeps two datasets' changes from waiting for each other.
_ENQUEUE = """
    WITH asked AS (
        UPDATE saved_routes SET due_at = least(due_at, {due}), claim = NULL, cause = $1, priority = {priority}
        WHERE id IN (SELECT id FROM saved_routes WHERE {which} ORDER BY id FOR NO KEY UPDATE) RETURNING 1
    )
    SELECT pg_notify('{channel}', '') FROM asked LIMIT 1
"""
_AT_ONCE = partial(_ENQUEUE.format, due="now()", priority=Priority.URGENT, channel=DUE)
_TOUCHED = """id IN (
    SELECT unnest($4::uuid[]) UNION ALL SELECT saved_route FROM route_coverages
    WHERE coverage = ANY (ARRAY(SELECT DISTINCT coverage FROM coverage_elements WHERE element = ANY($2)))
)"""
# A line may open anywhere, but not every update should cost a search for each route without an alternative.
_STRANDED_DUE = f"""
    CASE WHEN {_TOUCHED} THEN now()
    ELSE greatest(now(), checked_at + CASE WHEN $3 = ANY(datasets) THEN interval '5 s' ELSE '5 min' END) END
"""
BY_JOURNEY = "query->>'from', query->>'to'"
# Searches for alternatives come in small batches, so that an urgent check waits little.
_CLAIM = f"""
    WITH first AS (SELECT min(priority) AS priority FROM saved_routes WHERE due_at <= now() AND priority <= $3),
    claimed AS (
        UPDATE saved_routes SET claim = $2, due_at = now() + $1::interval
        WHERE id = ANY (ARRAY(
            SELECT id FROM saved_routes WHERE due_at <= now() AND priority = (TABLE first) ORDER BY due_at, {BY_JOURNEY}
            LIMIT CASE (TABLE first) WHEN {Priority.URGENT} THEN 250 WHEN {Priority.FIRST} THEN 100 ELSE 20 END
            FOR NO KEY UPDATE SKIP LOCKED
        )) RETURNING *
    )
    SELECT id, organisation, name, query, train, saved_points, provisional, outlook::text, datasets, versions,
        revision, claim, cause, priority, unfinished_entry, earlier_outlook::text
    FROM claimed ORDER BY {BY_JOURNEY}
"""
_HELD = "SELECT id FROM saved_routes WHERE id = ANY($1) AND claim = $2 ORDER BY id FOR NO KEY UPDATE"
_RELEASE = f"""
    UPDATE saved_routes r SET claim = NULL, due_at = given.due_at,
        priority = coalesce(given.priority, {Priority.URGENT}),
        cause = CASE WHEN given.priority IS NOT NULL THEN cause END
    FROM unnest($1::uuid[], $3::timestamptz[], $4::smallint[]) AS given (id, due_at, priority)
    WHERE r.id = given.id AND r.id = ANY (ARRAY({_HELD}))
"""


async def enqueue_touched(
    connection: Writer, elements: Sequence[str], cause: Cause, routes: Sequence[UUID], mends: Mends
) -> None:
    """Queue `routes` and those with one of the elements at once, and the blocked ones with no alternative soon."""
    is_later = f"claim IS NOT NULL OR due_at IS NULL OR due_at > {_STRANDED_DUE}"
    which = f"{_TOUCHED} OR ((cut AND $5 OR stranded AND $6) AND ({is_later}))"
    priority = f"""CASE WHEN {_TOUCHED} THEN {Priority.URGENT} WHEN claim IS NOT NULL THEN priority
        ELSE {Priority.BACKGROUND} END"""
    query = _ENQUEUE.format(due=_STRANDED_DUE, which=which, priority=priority, channel=DUE)
    await connection.execute(query, cause.model_dump(), elements, cause.dataset, routes, *mends)


async def enqueue_on_dataset(connection: Connection, cause: Cause) -> None:
    """Queue the routes with a train that run through the cause's dataset, or have not been planned yet."""
    which = "train IS NOT NULL AND ($2 = ANY(datasets) OR provisional)"
    await connection.execute(_AT_ONCE(which=which), cause.model_dump(), cause.dataset)


async def enqueue_users_of(connection: Connection, vehicle_or_train: UUID) -> None:
    which = "uses && ($2::uuid[] || ARRAY(SELECT id FROM trains WHERE uses @> $2))"
    query = _AT_ONCE(which=which)
    await connection.execute(query, Cause(kind="train_edited").model_dump(), [vehicle_or_train])


async def enqueue_assessed(
    connection: Connection, organisation: UUID, names: Sequence[str], cause: Cause
) -> None:
    """Queue an organisation's routes whose train is, or holds, one of these saved vehicles, trains or examples."""
    holds = """EXISTS (
        SELECT FROM jsonb_array_elements(coalesce(train->'vehicles', jsonb_build_array(train))) coupled
        WHERE lower(coalesce(coupled->>'vehicle', coupled#>>'{}')) = ANY($3)
    ) OR uses::text[] && $3"""
    trains = f"ARRAY(SELECT id FROM trains WHERE organisation = $2 AND ({holds}))"
    which = f"organisation = $2 AND ({holds} OR uses && {trains})"
    query = _AT_ONCE(which=which)
    await connection.execute(query, cause.model_dump(), organisation, names)


async def claim_due(database: Database, lowest: Priority) -> list[Record]:
    """Claim a batch of routes of one priority, down to `lowest`. Those with the same ends follow each other."""
    return await database.pool.fetch(_CLAIM, _LEASE, uuid4(), lowest)


async def release_claims(database: Database, claim: UUID, routes: Mapping[UUID, Release]) -> None:
    """Release the routes, except those that have been queued again since they were claimed."""
    await database.pool.execute(_RELEASE, list(routes), claim, *zip(*routes.values(), strict=True))


@asynccontextmanager
async def renewing_claims(database: Database, claimed: Sequence[Record]) -> AsyncIterator[None]:
    """Renew the claims for as long as the checks take."""

    async def renew() -> None:
        query = f"UPDATE saved_routes SET due_at = now() + $3::interval WHERE id = ANY (ARRAY({_HELD}))"
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 3)
            await database.pool.execute(query, [row["id"] for row in claimed], claimed[0]["claim"], _LEASE)

    renewing = asyncio.create_task(retry_with_backoff(renew, what="Holding the claims on saved routes"))
    try:
        yield
    finally:
        await cancel_tasks([renewing])
