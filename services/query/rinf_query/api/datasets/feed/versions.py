"""Finds the versions that come after a cursor."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_query.api.datasets.feed.cursor import FeedCursor, VersionRef
from rinf_query.api.datasets.feed.models import Start

_COLUMNS = "dataset, version, known_from AS published_at, submission"


@dataclass(frozen=True)
class FeedVersion:
    dataset: str
    version: int
    published_at: datetime
    submission: UUID

    @property
    def held(self) -> VersionRef:
        return VersionRef.of(self.version, self.submission)


async def newest_versions(database: Database, datasets: list[str] | None) -> list[FeedVersion]:
    rows = await database.pool.fetch(
        f"""
        SELECT {_COLUMNS} FROM history.versions
        WHERE known_until IS NULL AND ($1::text[] IS NULL OR dataset = ANY($1))
        """,
        datasets,
    )
    return [FeedVersion(**row) for row in rows]


async def published_versions(database: Database, datasets: list[str] | None) -> list[FeedVersion]:
    """Return the newest version of each dataset, whether or not the history has recorded it."""
    rows = await database.pool.fetch(
        f"""
        SELECT DISTINCT ON (dataset) * FROM (
            SELECT {_COLUMNS} FROM history.versions WHERE known_until IS NULL
            UNION ALL SELECT name COLLATE "C", version, published_at, submission FROM datasets
        ) newest WHERE $1::text[] IS NULL OR dataset = ANY($1) ORDER BY dataset, version DESC
        """,
        datasets,
    )
    return [FeedVersion(**row) for row in rows]


def first_cursor(published: list[FeedVersion], start: Start) -> FeedCursor:
    if start == "now":
        return FeedCursor({each.dataset: each.held for each in published})
    return FeedCursor({}, owed={each.dataset for each in published if start == "copy"})


def unsent(published: list[FeedVersion], cursor: FeedCursor) -> list[FeedVersion]:
    held = {name: ref.version for name, ref in cursor.held.items()}
    return [each for each in published if held.get(each.dataset, 0) < each.version]


async def pending_versions(
    database: Database, datasets: list[str] | None, cursor: FeedCursor, limit: int
) -> list[FeedVersion]:
    """Return the versions still to send: a partly sent one first, then the others in order of publication."""
    first: dict[str, int | None] = {}
    for newest in await newest_versions(database, datasets):
        name = newest.dataset
        if cursor.progress and cursor.progress.dataset == name:
            first[name] = cursor.progress.held.version
        elif name in cursor.owed:
            first[name] = newest.version
        elif name not in cursor.held:
            first[name] = None
        elif cursor.held[name].version < newest.version:
            first[name] = cursor.held[name].version + 1
    rows = await database.pool.fetch(
        f"""
        SELECT due.* FROM unnest($1::text[], $2::int[]) AS wanted (name, first), LATERAL (
            SELECT {_COLUMNS} FROM history.versions
            WHERE dataset = name COLLATE "C" AND version >= coalesce(first, 1) AND (first IS NOT NULL OR NOT purged)
            ORDER BY version LIMIT $3
        ) due
        ORDER BY (dataset = $4 AND version = first) IS NOT TRUE, published_at, dataset, version LIMIT $3
        """,
        list(first),
        list(first.values()),
        limit,
        cursor.progress and cursor.progress.dataset,
    )
    return [FeedVersion(**row) for row in rows]


async def require_unexpired(database: Database, datasets: list[str] | None, cursor: FeedCursor) -> None:
    """Raise a 410 if a version of the cursor is gone, with a new cursor that copies those datasets again.

    A version that is published and not recorded yet is not gone.
    """
    needed = [*cursor.held.items(), *([cursor.progress[:2]] if cursor.progress else [])]
    needed = [(name, held) for name, held in needed if datasets is None or name in datasets]
    rows = await database.pool.fetch(
        """
        SELECT name, number, coalesce(submission, (
            SELECT id FROM decisions
            WHERE dataset = name AND version = number AND status = 'published' AND answer->>'kind' <> 'layout'
            ORDER BY decided_at DESC LIMIT 1
        ))
        FROM unnest($1::text[], $2::int[]) AS needed (name, number)
        LEFT JOIN history.versions ON dataset = name COLLATE "C" AND version = number WHERE purged IS NOT TRUE
        """,
        [name for name, _ in needed],
        [held.version for _, held in needed],
    )
    kept = {(name, VersionRef.of(version, submission)) for name, version, submission in rows if submission}
    if lost := sorted({name for name, _ in set(needed) - kept}):
        for name in lost:
            cursor.restart(name)
        raise Problem(
            410,
            "cursor-expired",
            f"The register no longer holds the cursor's version of {', '.join(lost)}: its retention period is "
            "over, or the register was restored from an older backup. Drop your copy of these `datasets`, and "
            "go on after the `cursor` in this answer, which sends them whole.",
            datasets=lost,
            cursor=cursor.encode(),
        )
