"""Counts the watched routes that each dry run would affect. It has a queue of its own, so that it delays no alert."""

import asyncio
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from asyncpg import Record
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_contracts.events import SubmissionChecked
from rinf_contracts.parcels import Parcel, unpack
from rinf_contracts.records import ElementChange, read_records
from rinf_contracts.successions import Succession
from rinf_query.planning.saved_routes.impact import PlannedChange, count_impact
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.submissions.route_impact import NO_IMPACT, RouteImpact
from rinf_query.tables.undertakings.dry_runs import COUNTED, TO_COUNT
from rinf_query.tables.waiting import wait_until_stored

_IDLE_SECONDS = 2.0
_LEASE = timedelta(seconds=10)
_MAX_ATTEMPTS = 3
_PROJECTION_SECONDS = 60.0

_ADD = """
    WITH expired AS (DELETE FROM dry_runs WHERE created_at < now() - interval '90 days'), added AS (
        INSERT INTO dry_runs (submission, dataset, parcel, chunks, impact) VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT DO NOTHING
    )
    SELECT pg_notify($6, ''), pg_notify($7, $1::uuid::text)
"""
_CLAIM = """
    UPDATE dry_runs SET due_at = now() + $1::interval, attempts = attempts + 1 WHERE submission = (
        SELECT submission FROM dry_runs WHERE impact IS NULL AND due_at <= now()
        ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED
    ) RETURNING *
"""
_FINISH = """
    WITH finished AS (UPDATE dry_runs SET impact = $2, chunks = '{}' WHERE submission = $1 AND impact IS NULL)
    SELECT pg_notify($3, $1::uuid::text)
"""


@dataclass(frozen=True)
class DryRunCounter:
    state: State

    async def queue(self, delivery: Delivery, decision: SubmissionChecked) -> None:
        any_routes = await self.state.undertakings.look_up("SELECT true FROM saved_routes LIMIT 1")
        chunks, impact = (await delivery.chunks(), None) if any_routes else ([], NO_IMPACT.model_dump())
        submission, parcel = decision.submission, decision.parcel.model_dump(mode="json")
        async with delivery.writes() as connection:
            await connection.execute(
                _ADD, submission.id, submission.dataset, parcel, chunks, impact, TO_COUNT, COUNTED
            )

    async def run_forever(self) -> None:
        with self.state.undertakings.watch(TO_COUNT, "") as watch:
            while True:
                if not await retry_with_backoff(
                    self._count_next, what="Trying a dry run on the watched routes"
                ):
                    await watch.wait(_IDLE_SECONDS)

    async def _count_next(self) -> bool:
        database: Database = self.state.undertakings
        if (row := await database.pool.fetchrow(_CLAIM, _LEASE)) is None:
            return False
        impact = RouteImpact(status="failed")
        if row["attempts"] <= _MAX_ATTEMPTS:
            renewing = asyncio.create_task(
                retry_with_backoff(lambda: self._renew(row), what="Holding a dry run")
            )
            try:
                impact = await self._count(row)
            finally:
                await cancel_tasks([renewing])
        await database.pool.execute(_FINISH, row["submission"], impact.model_dump(), COUNTED)
        return True

    async def _count(self, row: Record) -> RouteImpact:
        # Once the projection has the decision, it has the version that the changes were made against.
        projection, id = self.state.database, row["submission"]
        query = "SELECT true FROM decisions WHERE id = $1"
        if not await wait_until_stored(
            projection,
            DECIDED,
            str(id),
            lambda: projection.pool.fetchval(query, id),
            seconds=_PROJECTION_SECONDS,
        ):
            raise TimeoutError(f"The projection has not stored the dry run {id}")
        records = read_records(unpack(Parcel.model_validate(row["parcel"]), row["chunks"]))
        changes = await run_in_thread(lambda: [each for each in records if isinstance(each, ElementChange)])
        steps = await projection.pool.fetchval(
            "SELECT answer->'successions' FROM decisions WHERE id = $1", id
        )
        planned = PlannedChange(
            id, row["dataset"], changes, list(map(Succession.model_validate, steps or ()))
        )
        return await count_impact(self.state, planned, datetime.now(UTC).date())

    async def _renew(self, row: Record) -> None:
        query = "UPDATE dry_runs SET due_at = now() + $2::interval WHERE submission = $1"
        while True:
            await asyncio.sleep(_LEASE.total_seconds() / 3)
            await self.state.undertakings.pool.execute(query, row["submission"], _LEASE)
