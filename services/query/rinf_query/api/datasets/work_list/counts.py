"""Counts a dataset's findings by harm: at a moment, and version by version."""

from collections import Counter
from datetime import UTC, datetime
from functools import partial

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Database
from rinf_compatibility.harms import HARMS
from rinf_query.api.datasets.work_list.models import HarmCount, TrendCount, VersionFindings
from rinf_query.api.datasets.work_list.selection import WorkList
from rinf_query.tables.moments import Moment
from rinf_query.tables.submissions.standing_findings import decode_shares, standing_rows

_NOW = """
    SELECT harm, count(*) FROM (SELECT unnest(harms) AS harm FROM standing_findings WHERE dataset = $1) found
    GROUP BY harm
"""
_CHANGES = """
    SELECT least(version, $3 + 1) AS version, harm, sum(new) AS new, sum(mended) AS mended FROM finding_changes
    WHERE dataset = $1 AND version >= $2 GROUP BY 1, 2
"""
_PUBLISHED = """
    SELECT version, decided_at FROM decisions
    WHERE dataset = $1 AND status = 'published' AND version BETWEEN $2 AND $3 AND answer ->> 'kind' <> 'layout'
"""


async def count_findings(database: Database, dataset: str, moment: Moment) -> list[HarmCount]:
    """Count the open and the accepted findings of each harm. It decodes them all, so call it in a slot."""
    stored = await database.pool.fetch(
        f"SELECT groups FROM {moment.standing_findings} WHERE dataset = $1", dataset
    )
    accepted = await database.pool.fetch(
        f"SELECT finding FROM undertakings.finding_acceptances WHERE dataset = $1 AND until >= $2 AND {moment.known}",
        dataset,
        (moment.known_at or datetime.now(UTC)).date(),
    )
    return await run_in_thread(partial(_count, [row[0] for row in stored], {row[0] for row in accepted}))


def _count(stored: list[bytes], accepted: set[int]) -> list[HarmCount]:
    shares = [share for body in stored for share in decode_shares(body)]
    counted = Counter(
        (harm, id in accepted)
        for row in standing_rows("", shares)
        for id, harm in zip(row.ids, row.harms, strict=True)
    )
    return [
        HarmCount(harm=harm, open=counted[at, False], accepted=counted[at, True])
        for at, harm in enumerate(HARMS)
    ]


async def read_trend(work: WorkList, offset: int, limit: int) -> tuple[list[VersionFindings], int]:
    """Return a page of versions, the newest first, and their number. Totals are worked back from today's."""
    fetch, dataset = work.connection.fetch, work.dataset
    uncompared = await work.connection.fetchval(
        "SELECT version FROM uncompared_versions WHERE dataset = $1", dataset
    )
    known = range(work.version, (uncompared or 1) - 1, -1)
    if not (versions := known[offset : offset + limit]):
        return [], len(known)
    bounds = dataset, versions[-1], versions[0]
    changes = {(r["version"], r["harm"]): (r["new"], r["mended"]) for r in await fetch(_CHANGES, *bounds)}
    published = {row["version"]: row["decided_at"] for row in await fetch(_PUBLISHED, *bounds)}
    totals = Counter({row["harm"]: row["count"] for row in await fetch(_NOW, dataset)})
    items = []
    for version in (versions[0] + 1, *versions):  # The first stands for all later ones.
        rows = [(totals[at], *changes.get((version, at), (0, 0))) for at in range(len(HARMS))]
        for at, (_, new, mended) in enumerate(rows):
            totals[at] -= new - mended
        count = partial(_trend_count, compared=version != uncompared)
        items.append(
            VersionFindings(
                **dict(count(*map(sum, zip(*rows, strict=True)))),
                version=version,
                published_at=published.get(version),
                harms={harm: count(*row) for harm, row in zip(HARMS, rows, strict=True)},
            )
        )
    return items[1:], len(known)


def _trend_count(findings: int, new: int, mended: int, *, compared: bool) -> TrendCount:
    return TrendCount(findings=findings, new=new if compared else None, mended=mended if compared else None)
