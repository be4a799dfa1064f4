"""Checks the routes that are due, in batches. A changed verdict and its event are committed together, or not at all."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from uuid import UUID

from asyncpg import Record
from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import Outbox
from rinf_chassis.retries import retry_with_backoff
from rinf_contracts.events import Event, RouteVerdictChanged, Topic
from rinf_query.consumers.watched_routes.alerting import raise_owed_alerts
from rinf_query.consumers.watched_routes.entries import EntryWriter
from rinf_query.planning.saved_routes.coverage import delete_unused_coverages
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster
from rinf_query.planning.saved_routes.models import VerdictEntry
from rinf_query.planning.saved_routes.store import next_check, read_routes, store_entries, store_forecasts
from rinf_query.tables.undertakings.check_queue import DUE, claim_due, release_claims, renewing_claims

logger = logging.getLogger(__name__)

_BATCH_ROUTES = 200
_IDLE_SECONDS = 2.0
_CLEANING_SECONDS = 60.0
_AFTER_FAILURE = timedelta(seconds=10)
_REGISTER_STATE = "SELECT (SELECT sum(version) FROM datasets), (SELECT count(*) FROM restriction_decisions)"


@dataclass(frozen=True)
class SavedRouteChecker:
    state: State
    outbox: Outbox

    async def run_forever(self) -> None:
        with self.state.undertakings.watch(DUE, "") as watch:
            while True:
                if not await retry_with_backoff(self._check_due, what="Checking saved routes"):
                    await watch.wait(_IDLE_SECONDS)

    async def clean_forever(self) -> None:
        database = self.state.undertakings
        while True:
            await asyncio.sleep(_CLEANING_SECONDS)
            while await retry_with_backoff(
                lambda: delete_unused_coverages(database), what="Deleting coverages"
            ):
                pass

    async def _check_due(self) -> bool:
        """Check a batch, and return whether any route was due. One that fails delays no other, and no alert."""
        database = self.state.undertakings
        if rows := await claim_due(database, _BATCH_ROUTES):
            async with renewing_claims(database, rows):
                await self._check_or_split(rows)
        await raise_owed_alerts(database, self.outbox)
        return bool(rows)

    async def _check_or_split(self, rows: Sequence[Record]) -> None:
        try:
            await self._check(rows)
        except Exception:
            if not (await self.state.undertakings.healthy() and await self.state.database.healthy()):
                raise
            if len(rows) == 1:
                logger.exception("Checking the saved route %s failed", rows[0]["id"])
                later = datetime.now(UTC) + _AFTER_FAILURE
                await release_claims(self.state.undertakings, rows, {}, others_at=later)
                return
            await self._check_or_split(rows[: len(rows) // 2])
            await self._check_or_split(rows[len(rows) // 2 :])

    async def _check(self, rows: Sequence[Record]) -> None:
        now, database, projection = datetime.now(UTC), self.state.undertakings, self.state.database.pool
        seen = await projection.fetchrow(_REGISTER_STATE)
        forecaster, routes = await Forecaster.at_present(self.state), await read_routes(database, rows)
        found = await forecaster.forecast(routes, now.date())
        entries = await EntryWriter(forecaster, now).entries(rows, routes, found)
        async with database.transaction() as connection:
            unedited = await _lock_unedited(connection, rows)
            forecasts = {
                row["id"]: each for row, each in zip(rows, found, strict=True) if row["id"] in unedited
            }
            widened = await self._store(connection, rows, forecasts, entries)
        self.outbox.wake()
        # A change that was stored during the check has not queued the routes which only now watch its elements.
        again = widened if widened and await projection.fetchrow(_REGISTER_STATE) != seen else ()
        done = {id: next_check(each, now.date()) for id, each in forecasts.items() if id not in again}
        await release_claims(database, rows, done, others_at=now)

    async def _store(
        self,
        connection: Connection,
        rows: Sequence[Record],
        forecasts: Mapping[UUID, Forecast],
        entries: Mapping[UUID, VerdictEntry],
    ) -> set[UUID]:
        changed = [row for row in rows if row["id"] in entries and row["id"] in forecasts]
        alerting = [row for row in changed if row["train"] is not None]
        silent = [row for row in changed if row["train"] is None]
        for some, unalerted in ((alerting, True), (silent, False)):
            await store_entries(
                connection, {row["id"]: entries[row["id"]] for row in some}, unalerted=unalerted
            )
        await self.outbox.add(
            connection, Topic.VERDICTS, [_event(row, entries[row["id"]]) for row in alerting]
        )
        return await store_forecasts(connection, forecasts)


async def _lock_unedited(connection: Connection, rows: Sequence[Record]) -> set[UUID]:
    """Return the routes that nobody has replaced, deleted or checked since they were claimed."""
    query = "SELECT id, revision FROM saved_routes WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE"
    claimed = {row["id"]: row["revision"] for row in rows}
    return {id for id, revision in await connection.fetch(query, list(claimed)) if revision == claimed[id]}


def _event(row: Record, entry: VerdictEntry) -> Event:
    data = RouteVerdictChanged(
        id=entry.id,
        saved_route=row["id"],
        organisation=row["organisation"],
        dataset=entry.cause.dataset,
        version=entry.cause.version,
    )
    return Event.of(data, source="/query", subject=str(row["id"]), id=entry.id.hex)
