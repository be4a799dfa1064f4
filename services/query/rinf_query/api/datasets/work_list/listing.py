"""Pages of groups and of findings. They are counted and ranked by their ids, and only a page's are decoded."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple
from uuid import UUID

from asyncpg import Record

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.lists import Paging
from rinf_compatibility.harms import HARMS, rank
from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.records import decode_identity
from rinf_query.api.datasets.work_list.mends import describe_mend
from rinf_query.api.datasets.work_list.models import (
    Acceptance,
    Colleague,
    HarmCount,
    Selection,
    WorkGroup,
    WorkItem,
)
from rinf_query.api.datasets.work_list.places import Found, editable_parameter, link_to
from rinf_query.api.datasets.work_list.selection import WorkList
from rinf_query.tables.submissions.finding_ids import finding_id, id_to_text
from rinf_query.tables.submissions.standing_findings import decode_shares, element_keys

_GROUPS = """
    SELECT cause, harm, is_accepted, count(*), count(assignee) AS assigned,
        min(rule) AS rule, min(severity COLLATE "C") AS severity, min(unpadded) AS unpadded
    FROM selected GROUP BY cause, harm, is_accepted
"""
_PAGE = """
    SELECT * FROM selected WHERE cause = ANY($11)
    ORDER BY array_position($11, cause), unpadded, id LIMIT $12 OFFSET $13
"""
_SAMPLES = """
    SELECT DISTINCT ON (cause) cause, id, unpadded, rule FROM (
        SELECT unpadded, rule, unnest(ids) AS id, unnest(causes) AS cause FROM standing_findings
        WHERE dataset = $1 AND unpadded = ANY($2)
    ) found WHERE cause = ANY($3) ORDER BY cause, unpadded
"""
_NEAREST_DAYS = """
    SELECT named, coalesce(min(lower(valid * datemultirange(daterange($5, NULL)))), max(upper(valid)) - 1) AS day
    FROM unnest($2::text[], $3::text[], $4::text[]) AS wanted (named, kind, key),
        LATERAL (SELECT valid FROM elements WHERE kind = wanted.kind AND dataset = $1 AND identity = key OFFSET 0) own
    GROUP BY named
"""
_ACCEPTANCES = """
    SELECT * FROM undertakings.finding_acceptances WHERE dataset = $1 AND finding = ANY($2) AND known_until IS NULL
"""


class Cause(NamedTuple):
    id: int
    row: Record
    size: int
    accepted: int
    assigned: int


async def count_causes(work: WorkList, chosen: Selection, user: UUID) -> tuple[list[Cause], list[HarmCount]]:
    """Return the selected groups, ranked, and the counts by harm of findings in any status."""
    harms = [HarmCount(harm=harm) for harm in HARMS]
    causes: dict[int, Cause] = {}
    for row in await work.fetch(chosen.model_copy(update={"status": "all"}), user, _GROUPS):
        accepted = row["count"] if row["is_accepted"] else 0
        harms[row["harm"]].accepted += accepted
        harms[row["harm"]].open += row["count"] - accepted
        if chosen.status in ("all", "accepted" if accepted else "open"):
            id, _, size, earlier, assigned = causes.get(row["cause"], (row["cause"], row, 0, 0, 0))
            causes[id] = Cause(id, row, size + row["count"], earlier + accepted, assigned + row["assigned"])
    return sorted(causes.values(), key=_rank), harms


def _rank(cause: Cause) -> tuple[object, ...]:
    row = cause.row
    return rank(row["rule"], Severity(row["severity"]), HARMS[row["harm"]], cause.size), row["rule"], cause.id


async def describe_causes(work: WorkList, causes: list[Cause]) -> list[WorkGroup]:
    elements, ids = [cause.row["unpadded"] for cause in causes], [cause.id for cause in causes]
    samples = await work.connection.fetch(_SAMPLES, work.dataset, elements, ids)
    found, _ = await _decode(work, samples)
    sample_of = {row["cause"]: found[row["id"]] for row in samples}
    return [_group(cause, sample_of[cause.id]) for cause in causes]


def _group(cause: Cause, sample: Found) -> WorkGroup:
    return WorkGroup(
        id=id_to_text(cause.id),
        rule=sample.rule,
        severity=cause.row["severity"],
        harm=HARMS[cause.row["harm"]],
        message=sample.message,
        count=cause.size,
        accepted=cause.accepted,
        assigned=cause.assigned,
        has_sheet=editable_parameter(sample) is not None,
        mend=describe_mend(sample),
    )


async def list_items(
    work: WorkList, chosen: Selection, user: UUID, paging: Paging
) -> tuple[list[WorkItem], int]:
    causes, _ = await count_causes(work, chosen, user)
    on_page, skipped, start = [], 0, 0
    for cause in causes:
        if start + cause.size <= paging.offset:
            skipped += cause.size
        elif start < paging.offset + paging.limit:
            on_page.append(cause)
        start += cause.size
    if not on_page:
        return [], start
    ids, rules = [cause.id for cause in on_page], list({cause.row["rule"] for cause in on_page})
    rows = await work.fetch(chosen, user, _PAGE, ids, paging.limit, paging.offset - skipped, rules=rules)
    return await _items(work, rows), start


async def _items(work: WorkList, rows: list[Record]) -> list[WorkItem]:
    found, repeats = await _decode(work, rows)
    links = await _links(work, found)
    accepted = await work.connection.fetch(_ACCEPTANCES, work.dataset, list(found))
    users = await _colleagues(work, [*(r["assignee"] for r in rows), *(r["accepted_by"] for r in accepted)])
    acceptances = {
        row["finding"]: Acceptance(
            reason=row["reason"],
            until=row["until"],
            accepted_by=users[row["accepted_by"]],
            accepted_at=row["known_from"],
        )
        for row in accepted
    }
    return [
        WorkItem(
            id=id_to_text(row["id"]),
            group=id_to_text(row["cause"]),
            rule=row["rule"],
            severity=row["severity"],
            harm=HARMS[row["harm"]],
            message=found[row["id"]].message,
            **_place(found[row["id"]].occurrence),
            occurrences=repeats[row["id"]],
            link=links[row["id"]],
            status="accepted" if row["is_accepted"] else "open",
            assignee=users.get(row["assignee"]),
            acceptance=acceptances.get(row["id"]),
        )
        for row in rows
    ]


async def _links(work: WorkList, found: dict[int, Found]) -> dict[int, str | None]:
    """Link an element that is not valid today on the next day when it is, or else on its last."""
    today, identities = datetime.now(UTC).date(), {each.occurrence.identity for each in found.values()}
    rows = await work.connection.fetch(_NEAREST_DAYS, work.dataset, *element_keys(identities), today)
    days = {decode_identity(row["named"]): row["day"] for row in rows if row["day"] != today}
    return {id: link_to(work.dataset, each, days.get(each.occurrence.identity)) for id, each in found.items()}


def _place(at: Occurrence) -> dict[str, str | None]:
    return {"element": at.element, "parameter": at.parameter, "value": at.value, "detail": at.detail}


async def _colleagues(work: WorkList, users: Iterable[UUID | None]) -> dict[UUID, Colleague]:
    ids = list(set(filter(None, users)))
    sql = "SELECT id, name FROM ingest.user_names WHERE id = ANY($1)"
    names = {row["id"]: row["name"] for row in await work.connection.fetch(sql, ids)} if ids else {}
    return {id: Colleague(id=id, name=names.get(id)) for id in ids}


async def _decode(work: WorkList, rows: list[Record]) -> tuple[dict[int, Found], Counter[int]]:
    return await run_in_thread(
        partial(decode_findings, await work.stored_groups(rows), {r["id"] for r in rows})
    )


def decode_findings(stored: Iterable[bytes], ids: Collection[int]) -> tuple[dict[int, Found], Counter[int]]:
    """Return the findings that have these ids, and how often each occurs."""
    found: dict[int, Found] = {}
    repeats: Counter[int] = Counter()
    for share in (share for body in stored for share in decode_shares(body)):
        for each in share.occurrences:
            if (id := finding_id(share.rule, each)) in ids:
                found.setdefault(id, Found(share.rule, share.message, each))
                repeats[id] += 1
    return found, repeats
