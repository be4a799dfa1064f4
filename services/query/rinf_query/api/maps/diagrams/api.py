"""The endpoint for the track diagram of an operational point."""

import asyncio
from collections.abc import Mapping
from typing import Annotated

import asyncpg
from fastapi import Query

from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts.network import Kind, Part, describe
from rinf_contracts.records import decode_identity, decode_parts, decompress, encode_identity
from rinf_query.api.elements.lookup.api import LookupQuery, absent_element
from rinf_query.api.maps.diagrams.description import describe_point
from rinf_query.api.maps.diagrams.models import TrackDiagram
from rinf_query.api.maps.surroundings import RowKey, Surroundings, keys_of
from rinf_query.api.workloads import HeavyDatabase
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.sql_builder import search_transaction
from rinf_query.tables.validity import as_on
from rinf_topology.diagram.scope import MAX_ELEMENTS, Scope, TooManyElementsError, find_scope
from rinf_topology.spans import SpanIndex, elements_named_by

router = api_router("Map")

_SHOWN_KINDS = set(Kind) - {Kind.RADIO_BLOCK_CENTRE, Kind.SPECIAL_AREA, Kind.KILOMETRE_POST}


@router.get("/track-diagrams/{id:path}")
async def get_track_diagram(
    id: str, database: HeavyDatabase, query: Annotated[LookupQuery, Query()]
) -> TrackDiagram:
    """The schematic of an operational point: its tracks, the moves between them, and where each line leads.

    Without topology it lists the tracks and connections, and has no drawing. Of a border point it shows the
    description in `dataset`, or else the first.
    """
    selection = await query.selection(database, Kind.OPERATIONAL_POINT, [id])
    selection.where("point_id = {}", id.strip())
    if not (rows := await selection.descriptions(database)):
        name = describe(Kind.OPERATIONAL_POINT, [id])
        raise absent_element(name, selection.moment, await selection.other_days(database))
    row, moment = next((row for row in rows if row["summary"]["id"] == id), rows[0]), selection.moment
    point = as_on(decode_parts(decompress(row["body"]))[0], moment.on)
    key = RowKey(row["summary"]["dataset"], point.kind.value, encode_identity(point.identity()))
    async with search_transaction(database) as connection:
        sections = await _adjoining(connection, moment, id.strip())
        try:
            parts, index, scope = await _explore(Surroundings(connection, moment), key, point, sections)
        except TooManyElementsError:
            reason = (
                f"The diagram would have over {MAX_ELEMENTS:,} linear elements. See the point on the map."
            )
            raise Problem(422, "diagram-too-large", reason) from None
        datasets = {decode_identity(identity): dataset for dataset, identity in sections}
        names = await _point_names(connection, moment, list(datasets), scope)
    return await asyncio.to_thread(
        describe_point, key, parts, index, scope, sections=datasets, names=names, on=moment.on
    )


async def _adjoining(connection: Connection, moment: Moment, point: str) -> list[asyncpg.Record]:
    return await connection.fetch(
        f"""
        SELECT dataset, identity FROM {moment.elements}
        WHERE (start_id = $1 OR end_id = $1) AND valid @> $2::date ORDER BY identity""",
        point,
        moment.on,
    )


async def _explore(
    surroundings: Surroundings, key: RowKey, point: Part, sections: list[asyncpg.Record]
) -> tuple[Mapping[RowKey, Part], SpanIndex, Scope]:
    """Read outwards from the point, until its scope depends on no linear element that has not been read."""

    def survey() -> tuple[Mapping[RowKey, Part], SpanIndex, Scope]:
        parts = surroundings.seen_from(key.dataset) | {key: point}
        index = SpanIndex(parts.values())
        return parts, index, find_scope(point, index)

    own = [section["identity"] for section in sections if section["dataset"] == key.dataset]
    await surroundings.read(
        "element_kind = 'section' AND dataset = $1 AND identity = ANY($2)", key.dataset, own
    )
    read: set[str] = set()
    wanted = elements_named_by(point)
    while True:
        keys = keys_of(key.dataset, wanted)
        await surroundings.read_linear_elements(keys)
        await surroundings.read_on(keys, _SHOWN_KINDS)
        read |= wanted
        parts, index, scope = await asyncio.to_thread(survey)
        if not (wanted := index.consulted - read):
            return parts, index, scope


async def _point_names(
    connection: Connection, moment: Moment, sections: list[tuple[str, ...]], scope: Scope
) -> dict[str, str]:
    destinations = [each for own in scope.exits.values() for each in own]
    sections = sections + [each.section for each in destinations if each.section]
    ids = {end.strip() for section in sections for end in section[1:]} | {each.point for each in destinations}
    rows = await connection.fetch(
        f"""
        SELECT DISTINCT ON (point_id) point_id, summary->>'name' FROM {moment.elements}
        WHERE point_id = ANY($1) ORDER BY point_id, valid @> $2::date DESC, dataset""",
        ids - {None},
        moment.on,
    )
    return {row[0]: row[1] for row in rows}
