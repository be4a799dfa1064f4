"""Compares the new outlooks of saved routes with their last, and writes a history entry for each that differs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from uuid import UUID, uuid4

from asyncpg import Record

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_query.consumers.watched_routes import wording
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.saved_routes.causes import explain_move
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster, WatchedRoute
from rinf_query.planning.saved_routes.models import VerdictEntry
from rinf_query.planning.saved_routes.outlook import OutlookChange, diff_outlooks
from rinf_query.planning.saved_routes.store import OUTLOOK
from rinf_query.tables.undertakings.check_queue import Cause, change_since


@dataclass(frozen=True)
class EntryWriter:
    forecaster: Forecaster
    now: datetime
    _last_journey: dict[tuple[int, date], Journey] = field(default_factory=dict)
    """By its query's identity and its day. Routes with one query follow each other."""

    async def entries(
        self, rows: Sequence[Record], routes: Sequence[WatchedRoute], forecasts: Sequence[Forecast]
    ) -> dict[UUID, VerdictEntry]:
        """Return them by the IDs of their routes."""
        changed = await self._explained(
            rows, routes, await run_in_thread(lambda: list(map(_changes, rows, forecasts)))
        )
        found = [each for each in zip(rows, forecasts, changed, strict=True) if each[2]]
        return await run_in_thread(lambda: {each[0]["id"]: self._entry(*each) for each in found})

    async def finished_lines(self, row: Record, route: WatchedRoute, forecast: Forecast) -> list[str]:
        """Return the lines of the route's unfinished entry, now that the forecast has the alternatives."""
        changes = diff_outlooks(OUTLOOK.validate_json(row["earlier_outlook"]), forecast.outlook)
        [changes] = await self._explained([row], [route], [changes])
        return wording.lines(changes, self.now.date())

    async def _explained(
        self, rows: Sequence[Record], routes: Sequence[WatchedRoute], changed: list[list[OutlookChange]]
    ) -> list[list[OutlookChange]]:
        for row, route, changes in zip(rows, routes, changed, strict=True):
            for number, change in enumerate(changes):
                if change.after.has_left(change.before):
                    changes[number] = change._replace(
                        causes=await self._causes(route, change, (row["cause"] or {}).get("lifted"))
                    )
        return changed

    async def _causes(self, route: WatchedRoute, change: OutlookChange, lifted: str | None) -> list[str]:
        assert change.before.way
        with suppress(Problem):  # One of its own points is gone, which the standing says.
            if (key := (id(route.query), change.first_day)) not in self._last_journey:
                self._last_journey.clear()
                self._last_journey[key] = await self.forecaster.journey(route.query, change.first_day)
            journey, train = self._last_journey[key], route.train.train if route.train else None
            return await run_in_thread(
                explain_move, journey, train, change.before.way, change.after.way, lifted
            )
        return []

    def _entry(self, row: Record, forecast: Forecast, changes: Sequence[OutlookChange]) -> VerdictEntry:
        change, today = wording.worst_change(changes), self.now.date()
        return VerdictEntry(
            id=uuid4(),
            checked_at=self.now,
            cause=self._cause(row, forecast),
            verdict=change.after.verdict,
            previous_verdict=change.before.verdict,
            day=change.first_day,
            last_day=change.last_day,
            summary=wording.summary(row["name"], change, today),
            lines=wording.lines(changes, today),
        )

    def _cause(self, row: Record, forecast: Forecast) -> Cause:
        queued = Cause.model_validate(row["cause"] or {"kind": "day"})
        if queued.dataset and queued.version:  # The check may have read later versions than its cause.
            queued.version = max(queued.version, forecast.datasets.get(queued.dataset, 0))
        if queued.kind != "saved":
            return queued
        # The check that follows saving can read a version before its event has queued a check.
        versions = self.forecaster.snapshot.versions
        names = sorted(versions.keys() & {*row["datasets"], *forecast.datasets})
        change = change_since(row["versions"], {name: versions[name].number for name in names or versions})
        return queued if row["provisional"] and not change.dataset else change


def _changes(row: Record, forecast: Forecast) -> list[OutlookChange]:
    before = OUTLOOK.validate_json(row["outlook"])
    if not row["provisional"]:
        return diff_outlooks(before, forecast.outlook)
    # Its owner has seen only a verdict. One for a day that has passed says nothing about today.
    given, found = before[0], forecast.outlook[0]
    if given.last_day or given.verdict is found.verdict:
        return []
    return [OutlookChange(found.first_day, found.last_day, given, found)]
