"""Endpoints for the changes to one element."""

from collections.abc import Sequence
from typing import Annotated

import asyncpg
from fastapi import Query, Request
from pydantic import Field

from rinf_chassis.admission import admit, checkpoint, run_in_thread
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.differences import DifferenceKind
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import Kind, describe
from rinf_query.api.datasets.timelines.descent import Descent, descent_of
from rinf_query.api.datasets.versions.models import Timeline, TimelineEntry
from rinf_query.api.datasets.versions.workloads import CHANGE_LISTS, SECONDS_PER_CHANGE
from rinf_query.api.elements.topology.query import TopologyId, TopologyKind
from rinf_query.tables.history.availability import require_time_retained, wait_for_history
from rinf_query.tables.history.backlog import EVERY_DATASET, holding
from rinf_query.tables.history.change_rows import ChangeRow
from rinf_query.tables.moments import KnownAtQuery
from rinf_query.tables.submissions.standing_findings import unpadded
from rinf_query.tables.topology.reading import resolve_id

router = api_router("History")

_ENTRIES = """
    SELECT c.*, known_from AS published_at, organisation, v.kind AS submission_kind, comment
    FROM history.changes c JOIN history.versions v USING (dataset, version)
    WHERE c.version IS NOT NULL AND c.kind = $1 AND unpadded = ANY($2::text || $7::text[])
        AND dataset = coalesce($3, dataset) AND (unpadded = $2 OR EXISTS (
            SELECT FROM unnest($6::text[], $7::text[], $8::integer[]) AS earlier (owner, name, replaced_in)
            WHERE (owner, name) = (dataset, unpadded) AND version < replaced_in
        ))
        AND known_from <= coalesce($4, known_from) AND (cardinality($5::text[]) = 0 OR change = ANY($5))
"""
_BY_KEY = {Kind.OPERATIONAL_POINT: "point_id = $2", Kind.SECTION: "(line, start_id, end_id) = ($2, $3, $4)"}


class TimelineFilter(KnownAtQuery, Paging):
    dataset: str | None = Field(default=None, description="Keep to this dataset.")
    change: list[DifferenceKind] = Field(
        default=[], description="Keep to this kind of change. It may be repeated."
    )


class SectionTimelineFilter(TimelineFilter):
    line: str = Field(description="The section's line.")
    start: str = Field(description="The ID of the point at its start.")
    end: str = Field(description="The ID of the point at its end.")


class TopologyTimelineFilter(TimelineFilter):
    kind: TopologyKind
    id: TopologyId


@router.get("/operational-points/{id:path}/timeline")
async def get_timeline_of_operational_point(
    request: Request, id: str, database: ServiceDatabase, query: Annotated[TimelineFilter, Query()]
) -> Timeline:
    """Each change to the point, also under an earlier ID, newest first, even if it has been withdrawn."""
    return await _timeline(request, database, Kind.OPERATIONAL_POINT, [id], query)


@router.get("/sections/timeline")
async def get_timeline_of_section(
    request: Request, database: ServiceDatabase, query: Annotated[SectionTimelineFilter, Query()]
) -> Timeline:
    """Each change to the section and to those that it succeeds, newest first, even if it has been withdrawn."""
    return await _timeline(request, database, Kind.SECTION, [query.line, query.start, query.end], query)


@router.get("/topology/timeline")
async def get_timeline_of_topology_element(
    request: Request, database: ServiceDatabase, query: Annotated[TopologyTimelineFilter, Query()]
) -> Timeline:
    """Each change to an element of the track-level network, newest first, even if it has been withdrawn."""
    return await _timeline(request, database, query.kind, [query.id], query)


async def _timeline(
    request: Request, database: Database, kind: Kind, identity: Sequence[str], query: TimelineFilter
) -> Timeline:
    identity, datasets = await _find(database, kind, identity, query.dataset)
    if query.known_at:
        await require_time_retained(database, datasets, query.known_at)
    descent = await descent_of(database, identity, datasets if kind in _BY_KEY else [], query.known_at)
    arguments = (
        kind.value,
        unpadded(identity),
        query.dataset,
        query.known_at,
        query.change,
        *descent.columns(),
    )
    order = "known_from DESC, dataset, version DESC, identity"
    rows, total = await fetch_page(database, query, _ENTRIES, order, *arguments)
    async with admit(request, CHANGE_LISTS, len(rows) * SECONDS_PER_CHANGE):
        entries = await run_in_thread(lambda: [_entry(row, descent) for row in rows])
    purged_until = await database.pool.fetchval(
        "SELECT max(known_until) FROM history.versions WHERE purged AND dataset = ANY($1)", datasets
    )
    return Timeline(
        **dict(query.page(request, entries, total)), purged_until=purged_until, succession=descent.last
    )


async def _find(
    database: Database, kind: Kind, identity: Sequence[str], dataset: str | None
) -> tuple[Sequence[str], list[str]]:
    """Return the element's whole identity, and the datasets that have or had it. Raise a 404 if there are none."""
    scope = None if dataset is None else [dataset]
    await wait_for_history(
        database, scope, only=holding(kind, identity) if kind in _BY_KEY else EVERY_DATASET
    )
    if kind in _BY_KEY:
        rows = await database.pool.fetch(
            f"SELECT DISTINCT dataset FROM history.elements WHERE dataset = coalesce($1, dataset) AND {_BY_KEY[kind]}",
            dataset,
            *(name.strip() for name in identity),
        )
        datasets = [row["dataset"] for row in rows]
    else:
        async with database.pool.acquire() as connection:
            id, datasets = await resolve_id(connection, "history.topology", kind, identity[0], scope)
        identity = [id]
    if not datasets:
        raise Problem(
            404,
            "unknown-element",
            f"The history holds no {describe(kind, identity)}: it was never published, or it was withdrawn "
            "and purged after the retention period. Search for it with the filter q.",
        )
    return identity, datasets


def _entry(row: asyncpg.Record, descent: Descent) -> TimelineEntry:
    checkpoint()
    change = ChangeRow(*(row[column] for column in ChangeRow._fields))
    element = ChangedElement.of(change.key, change.read(), today=row["published_at"].date())
    element.explain(descent.in_version(row["dataset"], row["version"], change.key.identity))
    return TimelineEntry.model_validate({**row, **dict(element)})
