"""Runs a filter over recent versions, to show what it would have matched."""

import asyncio
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_contracts.summaries import ChangeSummary
from rinf_notify.changes.model import ChangeSet
from rinf_notify.changes.store import decode_change_set
from rinf_notify.matching import summary as wording
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.matcher import Matcher
from rinf_notify.matching.saved_routes import mark_saved_routes

_RECENT = timedelta(days=30)
_MAX_VERSIONS = 1000
_MAX_BYTES = 64 * 1024 * 1024
_MAX_SHOWN = 50


class PreviewedAlert(BaseModel):
    dataset: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that would have alerted.")
    published_at: datetime = Field(description="When it was published.")
    summary: str = Field(description="One line.")
    changes: ChangeSummary = Field(description="The elements that match.")
    lines: list[str] = Field(description="The first changes in plain words.")


class Preview(BaseModel):
    since: datetime = Field(
        description="How far back it looked: 30 days, or less if very much was published."
    )
    versions: int = Field(description="How many it looked at. A dataset's first version is left out.")
    total: int = Field(description="How many of them would have alerted.")
    items: list[PreviewedAlert] = Field(description=f"The newest {_MAX_SHOWN} of those.")
    warnings: list[str] = Field(default=[], description="As a subscription with this filter would have.")


async def preview(database: Database, filter: Filter, retention: timedelta) -> Preview:
    since = datetime.now(UTC) - min(_RECENT, retention)
    rows = await database.pool.fetch(
        """
        SELECT * FROM (
            SELECT *, sum(size) OVER (ORDER BY created_at DESC, id) - size AS newer, count(*) OVER () AS recent
            FROM change_sets
            WHERE created_at >= $1 AND version > 1 AND NOT takes_effect
                AND ($2::text[] IS NULL OR dataset = ANY($2)) AND ($3::text[] IS NULL OR country = ANY($3))
        ) each WHERE newer < $4 ORDER BY created_at DESC LIMIT $5
        """,
        since,
        filter.datasets,
        filter.countries,
        _MAX_BYTES,
        _MAX_VERSIONS,
    )
    if rows and len(rows) < rows[0]["recent"]:
        since = rows[-1]["created_at"]
    change_sets: Iterable[ChangeSet] = map(decode_change_set, rows)
    if filter.saved_routes:
        change_sets = await asyncio.to_thread(list, change_sets)
        for change_set in change_sets:
            await mark_saved_routes(database, change_set)
    return await asyncio.to_thread(_preview, Matcher(filter), change_sets, since)


def _preview(matcher: Matcher, change_sets: Iterable[ChangeSet], since: datetime) -> Preview:
    result = Preview(since=since, versions=0, total=0, items=[])
    for change_set in change_sets:
        result.versions += 1
        matches = matcher.matches(change_set)
        result.total += bool(matches)
        if matches and len(result.items) < _MAX_SHOWN:
            counts = wording.counts(matches)
            alert = PreviewedAlert(
                dataset=change_set.dataset,
                version=change_set.version,
                published_at=change_set.created_at,
                summary=wording.summary(change_set, matches),
                changes=counts,
                lines=wording.first_lines(change_set, matches),
            )
            result.items.append(alert)
    return result
