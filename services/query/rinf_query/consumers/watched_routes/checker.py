"""Checks the routes that are due, in batches. A changed verdict and its event are committed together, or not at all."""

import asyncio
import logging
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import partial
from uuid import UUID

from asyncpg import Record
from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import Outbox
from rinf_chassis.retries import retry_with_backoff
from rinf_compatibility.evaluator import Evaluator
from rinf_contracts.events import Event, RouteVerdictChanged, Topic
from rinf_query.consumers.watched_routes.alerting import raise_owed_alerts
from rinf_query.consumers.watched_routes.entries import EntryWriter
from rinf_query.planning.saved_routes.coverage import delete_unused_coverages
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster, WatchedRoute
from rinf_query.planning.saved_routes.models import VerdictEntry
from rinf_query.planning.saved_routes.store import next_check, read_routes, store_entries, store_forecasts
from rinf_query.tables.undertakings.check_queue import (
    DUE,
    Priority,
    Release,
    claim_due,
    release_claims,
    renewing_claims,
)

logger = logging.getLogger(__name__)

_FEW_ROUTES = 2
"""Up to so many of an organisation in a batch have their alternatives sought at once."""
_KEPT_EVALUATORS = 40
_IDLE_SECONDS = 2.0
_CLEANING_SECONDS = 60.0
_AFTER_FAILURE = timedelta(seconds=10)
_URGENT_WAIT, _OTHER_WAIT = timedelta(seconds=2), timedelta(seconds=30)
"""How long an alert waits for the checks of its cause that are not urgent, if its own check was urgent and if not."""
_FINISH_ENTRY = "UPDATE route_verdicts SET entry = jsonb_set(entry, '{lines}', $2) WHERE id = $1"
_REGISTER_STATE = "SELECT (SELECT sum(version) FROM datasets), (SELECT count(*) FROM restriction_decisions)"


@dataclass(frozen=True)
class _Results:
    """What is to be stored of a batch, by the routes' IDs."""

    entries: dict[UUID, VerdictEntry]
    forecasts: dict[UUID, Forecast] = field(default_factory=dict)
    finished: dict[UUID, tuple[UUID, list[str]]] = field(default_factory=dict)
    """An earlier entry, and its lines with the alternative."""
    releases: dict[UUID, Release] = field(default_factory=dict)

    def forget(self, routes: Iterable[UUID]) -> None:
        for id in routes:
            for results in (self.entries, self.forecasts, self.finished):
                results.pop(id, None)


@dataclass(frozen=True)
class SavedRouteChecker:
    state: State
    outbox: Outbox
    _turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    _evaluators: list[Evaluator] = field(default_factory=list)
    """Those of the last trains, which the next batch is likely to have too."""

    async def run_forever(self, lowest: Priority) -> None:
        """Two of these take turns at the processor, so that one checks a batch while the other stores its last."""
        with self.state.undertakings.watch(DUE, "") as watch:
            while True:
                if not await retry_with_backoff(
                    partial(self._check_due, lowest), what="Checking saved routes"
                ):
                    await watch.wait(_IDLE_SECONDS)

    async def clean_forever(self) -> None:
        database = self.state.undertakings
        while True:
            await asyncio.sleep(_CLEANING_SECONDS)
            while await retry_with_backoff(
                lambda: delete_unused_coverages(database), what="Deleting coverages"
            ):
                pass

    async def _check_due(self, lowest: Priority) -> bool:
        """Check a batch, and return whether any route was due. One that fails delays no other, and no alert."""
        database = self.state.undertakings
        if rows := await claim_due(database, lowest):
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
                later = Release(datetime.now(UTC) + _AFTER_FAILURE, Priority.BACKGROUND)
                await release_claims(self.state.undertakings, rows[0]["claim"], {rows[0]["id"]: later})
                return
            await self._check_or_split(rows[: len(rows) // 2])
            await self._check_or_split(rows[len(rows) // 2 :])

    async def _check(self, rows: Sequence[Record]) -> None:
        now, database, projection = datetime.now(UTC), self.state.undertakings, self.state.database.pool
        seen = await projection.fetchrow(_REGISTER_STATE)
        routes = _with_few_alternatives(rows, await read_routes(database, rows))
        async with self._turn:
            forecaster = await Forecaster.at_present(self.state)
            found = await forecaster.forecast(routes, now.date())
            results = await _results_of(EntryWriter(forecaster, now), rows, routes, found)
        self._evaluators[:] = [*forecaster.evaluators, *set(self._evaluators) - forecaster.evaluators]
        del self._evaluators[_KEPT_EVALUATORS:]
        async with database.transaction() as connection:
            again = {row["id"] for row in rows} - await _lock_unedited(connection, rows)
            results.forget(again)
            await self._store_entries(
                connection, [row for row in rows if row["id"] in results.entries], results.entries
            )
            await connection.executemany(_FINISH_ENTRY, results.finished.values())
            widened = await store_forecasts(connection, results.forecasts, results.entries)
        self.outbox.wake()
        # A change that was stored during the check has not queued the routes which only now watch its elements.
        if widened and await projection.fetchrow(_REGISTER_STATE) != seen:
            again |= widened
        at_once = dict.fromkeys(again, Release(now, Priority(rows[0]["priority"])))
        await release_claims(database, rows[0]["claim"], results.releases | at_once)

    async def _store_entries(
        self, connection: Connection, rows: Sequence[Record], entries: Mapping[UUID, VerdictEntry]
    ) -> None:
        if silent := {row["id"]: entries[row["id"]] for row in rows if row["train"] is None}:
            await store_entries(connection, silent)
        if alerting := [row for row in rows if row["id"] not in silent]:
            wait = _URGENT_WAIT if rows[0]["priority"] == Priority.URGENT else _OTHER_WAIT
            owed = {row["id"]: entries[row["id"]] for row in alerting}
            await store_entries(connection, owed, alert_by=datetime.now(UTC) + wait)
            await self.outbox.add(
                connection, Topic.VERDICTS, [_event(row, owed[row["id"]]) for row in alerting]
            )


async def _results_of(
    writer: EntryWriter, rows: Sequence[Record], routes: Sequence[WatchedRoute], found: Sequence[Forecast]
) -> _Results:
    results = _Results(await writer.entries(rows, routes, found))
    for row, route, forecast in zip(rows, routes, found, strict=True):
        id, is_news, unfinished = row["id"], row["id"] in results.entries, row["unfinished_entry"]
        if forecast.lacks_alternative:
            priority = Priority.FINISHING if is_news or unfinished else Priority.BACKGROUND
            results.releases[id] = Release(writer.now, priority)
            if not (is_news or row["provisional"]):
                continue  # Its stored alternative stands until the search.
        else:
            results.releases[id] = Release(next_check(forecast, writer.now.date()))
            if unfinished and not is_news and (lines := await writer.finished_lines(row, route, forecast)):
                results.finished[id] = unfinished, lines
        results.forecasts[id] = forecast
    return results


def _with_few_alternatives(rows: Sequence[Record], routes: Sequence[WatchedRoute]) -> list[WatchedRoute]:
    """Leave the alternatives of an organisation with many routes for later, so that its verdicts come first."""
    if rows[0]["priority"] in (Priority.FINISHING, Priority.BACKGROUND):
        return list(routes)
    counts = Counter(row["organisation"] for row in rows)
    return [
        route._replace(seeks_alternative=counts[row["organisation"]] <= _FEW_ROUTES)
        for row, route in zip(rows, routes, strict=True)
    ]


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
