"""Warns managers of elements whose validity is about to end.

A warning's id is derived from its dataset, day, notice and organisation, so each is raised once, whichever instance
comes first and however often it checks.
"""

import asyncio
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from uuid import UUID, uuid5

import asyncpg

from rinf_chassis.db.database import Database
from rinf_chassis.retries import retry_with_backoff
from rinf_contracts.alerts import Alert, AlertKind
from rinf_notify.alerts.store import AddressedAlert, raise_alerts
from rinf_notify.matching.summary import NOUNS, pluralize

NOTICE_DAYS = (7, 30, 90)

_INTERVAL_SECONDS = 30
DATASET_MANAGERS = """
    SELECT dataset, version, ARRAY(
        SELECT organisation_id FROM ingest.dataset_holders holders WHERE holders.dataset = last.dataset
        UNION SELECT organisation ORDER BY 1
    )
    FROM projection.last_submitters last
"""
_LAPSES = """
    SELECT last_day, operational_points, sections, topology FROM projection.lapses
    WHERE dataset = $1 AND last_day BETWEEN $2 AND $3 ORDER BY last_day DESC
"""


class _DatasetState(NamedTuple):
    dataset: str
    version: int
    organisations: list[UUID]


class Lapse(NamedTuple):
    last_day: date
    operational_points: int
    sections: int
    topology: int = 0


class LapseWarner:
    def __init__(self, database: Database, api: str) -> None:
        self._database, self._api = database, api
        self._last_checked: dict[str, tuple[date, _DatasetState]] = {}

    async def warn_periodically(self) -> None:
        while True:
            await asyncio.sleep(_INTERVAL_SECONDS)
            await retry_with_backoff(lambda: self.warn(datetime.now(UTC)), what="Warning of lapses")

    async def warn(self, now: datetime) -> None:
        """Raise the warnings that are due. Skips a dataset unless the day, its version or its owners changed."""
        try:
            rows = await self._database.pool.fetch(DATASET_MANAGERS)
        except asyncpg.UndefinedTableError:
            return  # The services that own the views have not started yet.
        for state in map(_DatasetState._make, rows):
            if self._last_checked.get(state.dataset) != (now.date(), state):
                await self._warn_dataset(state, now)
                self._last_checked[state.dataset] = now.date(), state

    async def _warn_dataset(self, state: _DatasetState, now: datetime) -> None:
        horizon = now.date() + timedelta(days=max(NOTICE_DAYS))
        alerts = [
            AddressedAlert(organisation, self._warning(state, Lapse(*row), organisation, now))
            for row in await self._database.pool.fetch(_LAPSES, state.dataset, now.date(), horizon)
            for organisation in state.organisations
        ]
        async with self._database.transaction() as connection:
            await raise_alerts(connection, alerts)

    def _warning(self, state: _DatasetState, lapse: Lapse, organisation: UUID, now: datetime) -> Alert:
        day, left = lapse.last_day, (lapse.last_day - now.date()).days
        notice = min(days for days in NOTICE_DAYS if days >= left)
        counts = {
            "operational point": lapse.operational_points,
            "section": lapse.sections,
            NOUNS["topology"]: lapse.topology,
        }
        elements = " and ".join(pluralize(count, noun) for noun, count in counts.items() if count)
        when = f"in {pluralize(left, 'day')}" if left else "today"
        return Alert(
            id=uuid5(organisation, f"{AlertKind.LAPSE_WARNING} {state.dataset} {day} {notice}"),
            kind=AlertKind.LAPSE_WARNING,
            dataset=state.dataset,
            version=state.version,
            day=day,
            created_at=now,
            summary=f"{state.dataset}: the validity of {elements} ends {when}, on {day.day} {day:%B %Y}",
            lines=["If they stay in use, extend their validity or submit the period that follows."],
            link=f"{self._api}/datasets/{state.dataset}/quality?on={day + timedelta(days=1)}",
        )
