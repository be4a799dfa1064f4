"""Raises a second alert on the day on which an announced change takes effect."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import partial
from uuid import NAMESPACE_URL, uuid5

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.kafka import Writer
from rinf_chassis.workers import Workers
from rinf_notify.alerts.alerter import Alerter, store_matches
from rinf_notify.alerts.store import raise_alerts
from rinf_notify.changes.gazetteer import locate
from rinf_notify.changes.model import ChangeSet
from rinf_notify.changes.reader import DecisionContent
from rinf_notify.changes.upcoming import Upcoming, due_changes

_INLINE_ELEMENTS = 20
_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended('rinf upcoming ' || $1, 0))"
_DELETE = "DELETE FROM upcoming WHERE (dataset, kind, identity) = ($1, $2, $3)"


async def store_upcoming(connection: Writer, dataset: str, version: int, content: DecisionContent) -> None:
    await connection.execute(_LOCK, dataset)
    if content.settled:
        await connection.executemany(_DELETE, [(dataset, *key) for key in content.settled])
    if content.upcoming:
        await connection.executemany(
            """
            INSERT INTO upcoming (dataset, version, kind, identity, day, parts, earlier)
            VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (dataset, kind, identity) DO UPDATE SET
                version = $2, day = $5, parts = $6,
                earlier = CASE WHEN upcoming.day = $5 THEN upcoming.earlier ELSE $7 END
            """,
            [(dataset, version, *element) for element in content.upcoming],
        )


@dataclass(frozen=True)
class UpcomingAlerter:
    database: Database
    alerter: Alerter
    workers: Workers

    async def raise_due(self, today: date, dataset: str | None = None) -> None:
        """Raise the alerts due by `today`, day by day, so that an outage loses none. Safe across instances."""
        while due := await self.database.look_up(
            """
            SELECT dataset, day FROM upcoming WHERE day <= $1 AND dataset = coalesce($2, dataset)
            ORDER BY day LIMIT 1
            """,
            today,
            dataset,
        ):
            async with self.database.transaction() as connection:
                await self._raise_for_day(connection, *due[0])

    async def _raise_for_day(self, connection: Connection, dataset: str, day: date) -> None:
        await connection.execute(_LOCK, dataset)
        rows = await connection.fetch(
            """
            SELECT version, kind, identity, day, parts, earlier FROM upcoming WHERE dataset = $1 AND day = $2
            ORDER BY kind, identity
            """,
            dataset,
            day,
        )
        if not rows:
            return
        elements, version = [Upcoming(*row[1:]) for row in rows], max(row["version"] for row in rows)
        job = partial(due_changes, dataset, elements)
        changes, next_days = job() if len(elements) <= _INLINE_ELEMENTS else await self.workers.run(job)
        await _advance(connection, dataset, elements, next_days)
        change_set = ChangeSet(
            id=uuid5(NAMESPACE_URL, f"urn:rinf:takes-effect:{dataset}:{version}:{day}"),
            dataset=dataset,
            country=await locate(connection.fetch, dataset, changes, DecisionContent(), day),
            version=version,
            takes_effect=True,
            day=day,
            created_at=datetime.now(UTC),
            changes=changes,
        )
        await self.alerter.index.refresh(connection)
        if matched := await self.alerter.match(change_set):
            await raise_alerts(connection, await store_matches(connection, change_set, matched))


async def _advance(
    connection: Connection, dataset: str, elements: list[Upcoming], next_days: list[date | None]
) -> None:
    rows = [(dataset, each.kind, each.identity, day) for each, day in zip(elements, next_days, strict=True)]
    await connection.executemany(_DELETE, [row[:3] for row in rows if row[3] is None])
    await connection.executemany(
        "UPDATE upcoming SET day = $4 WHERE (dataset, kind, identity) = ($1, $2, $3)",
        [row for row in rows if row[3]],
    )
