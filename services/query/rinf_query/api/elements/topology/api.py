"""Endpoints that search the track-level network, and look up one of its elements."""

from dataclasses import replace
from datetime import date
from typing import Annotated
from urllib.parse import urlencode

import asyncpg
from fastapi import Query, Request, Response

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Page, encode_cursor, next_page
from rinf_chassis.service.app import API, api_router
from rinf_contracts.network import Kind, describe
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import Period
from rinf_query.api.elements.lookup.announcements import announced_values
from rinf_query.api.elements.lookup.api import LookupQuery, absent_element
from rinf_query.api.elements.lookup.details import element_content
from rinf_query.api.elements.lookup.selection import OtherDays, find_other_days
from rinf_query.api.elements.topology.hits import to_hit
from rinf_query.api.elements.topology.locations import locate_rows, to_geojson
from rinf_query.api.elements.topology.models import TopologyDetail, TopologyHit, TopologyResults
from rinf_query.api.elements.topology.query import TopologyId, TopologyKind, TopologyQuery
from rinf_query.api.elements.topology.selection import TopologyKey, TopologySelection
from rinf_query.api.workloads import SEARCHES, HeavyDatabase
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction
from rinf_query.tables.topology.reading import placed_parts, resolve_id, topology_at
from rinf_query.tables.validity import as_on

router = api_router("Network")

_SECONDS_PER_SEARCH = 0.05
_SECONDS_PER_HIT = 2e-4
_MAX_DESCRIPTIONS = _MAX_RELATED = 100
_OTHER_KINDS: list[Kind] = [kind for kind in Kind if kind is not Kind.NET_RELATION]


class TopologyLookup(LookupQuery):
    kind: TopologyKind
    id: TopologyId


@router.get("/topology", response_model=TopologyResults)
async def list_topology(
    request: Request, database: HeavyDatabase, query: Annotated[TopologyQuery, Query()]
) -> Response:
    """Search linear elements, net relations, switches, signals and the other elements of the track-level network."""
    moment, limit, after = (
        await query.moment(database, *query.dataset),
        query.limit,
        query.position(TopologyKey),
    )
    async with admit(request, SEARCHES, _SECONDS_PER_SEARCH + limit * _SECONDS_PER_HIT):
        async with search_transaction(database) as connection:
            selection = await query.selection(connection, moment)
            rows, total = await selection.page(connection, after, limit + 1)
            other_days = None if total else await _other_days(connection, selection)
        following = [rows[limit - 1][key] for key in TopologyKey._fields] if len(rows) > limit else None

        def write() -> str:
            items = [to_hit(each) for each in placed_parts(rows[:limit])]
            link = next_page(request, following) if following else None
            return TopologyResults(
                items=items, total=total, next=link, other_days=other_days
            ).model_dump_json()

        return Response(await run_in_thread(write), media_type="application/json")


@router.get("/topology/lookup")
async def get_topology_element(
    request: Request, database: HeavyDatabase, query: Annotated[TopologyLookup, Query()]
) -> Page[TopologyDetail]:
    """Each description of one element of the track-level network. An ID may recur in several datasets."""
    moment, datasets = await query.moment(database, query.dataset), [query.dataset] if query.dataset else None
    async with admit(request, SEARCHES, _SECONDS_PER_SEARCH), search_transaction(database) as connection:
        id, _ = await resolve_id(connection, topology_at(moment), query.kind, query.id, datasets)
        today = Period(moment.on, moment.on)
        selection = TopologySelection(
            moment=moment, period=today, kinds=[query.kind], datasets=datasets, id=id
        )
        rows, _ = await selection.page(connection, None, _MAX_DESCRIPTIONS)
        if not rows:
            name = describe(query.kind, [query.id])
            raise absent_element(name, moment, await _other_days(connection, selection))
        items = [await _detail(connection, selection, row) for row in rows]
    return Page(items=items, total=len(items))


async def _other_days(connection: Connection, selection: TopologySelection) -> OtherDays | None:
    statement = SqlBuilder(selection.moment)
    rows = await replace(selection, period=Period()).validities(connection, statement)
    return await find_other_days(connection, rows, statement.arguments, selection.moment.on)


async def _detail(
    connection: Connection, selection: TopologySelection, row: asyncpg.Record
) -> TopologyDetail:
    moment = selection.moment
    [(placed, location)] = await locate_rows(connection, moment, selection.period, [row])
    later = replace(selection, datasets=[placed.dataset], period=Period(moment.on))
    periods, _ = await later.page(connection, None, _MAX_DESCRIPTIONS)
    descriptions = [(each.part, each.days) for each in placed_parts(periods)]
    starts: set[date] = {days.first for _, days in descriptions if days.first > moment.on}
    announced = announced_values(as_on(placed.part, moment.on), descriptions, moment.on) if starts else []
    hit = to_hit(placed)
    return TopologyDetail(
        **dict(hit),
        **dict(element_content(placed.part, placed.dataset, row["since_version"], starts, announced)),
        geometry=to_geojson(location) if location else None,
        located_by=location.located_by if location else None,
        relations=await _lying_on(connection, selection, row["key"], hit, [Kind.NET_RELATION]),
        lying_on=await _lying_on(connection, selection, row["key"], hit, _OTHER_KINDS),
    )


async def _lying_on(
    connection: Connection,
    around: TopologySelection,
    key: int | None,
    element: TopologyHit,
    kinds: list[Kind],
) -> Page[TopologyHit]:
    """Return the first page of what names a linear element, in any dataset."""
    if key is None:
        return Page(items=[], total=0)
    moment = around.moment
    selection = TopologySelection(moment=moment, period=around.period, kinds=kinds, lying_on=[key])
    rows, total = await selection.page(connection, None, _MAX_RELATED)
    page = Page[TopologyHit](items=[to_hit(each) for each in placed_parts(rows)], total=total)
    if total > len(rows):
        query = {"linear_element": element.id, "kind": ",".join(kinds), "on": str(moment.on)}
        query |= {} if is_iri(element.id) else {"dataset": element.dataset}
        query |= {"known_at": moment.known_at.isoformat()} if moment.known_at else {}
        query["cursor"] = encode_cursor([rows[-1][name] for name in TopologyKey._fields])
        page.next = f"{API}/topology?{urlencode(query)}"
    return page
