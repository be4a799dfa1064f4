"""Reads the shade of each element of one dataset."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

import asyncpg

from rinf_chassis.db.database import Connection
from rinf_contracts.catalogue import Parameter
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.values import validity
from rinf_query.api.maps.tiles import themes
from rinf_query.api.maps.tiles.themes import THEMES, FactValue, Shade, Theme, find_parameter
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import FactCollector, slot_of
from rinf_query.tables.search.kinds import COLLECTION_OF
from rinf_query.tables.search.sql_builder import SqlBuilder

Shades = defaultdict[str, Shade]
"""Each element's shade, by its identity."""
_ByElement = dict[str, list[FactValue]]


async def read_shades(connection: Connection, moment: Moment, dataset: str, theme: Theme) -> Shades:
    if theme is THEMES["data_quality"]:
        return await _quality(connection, moment, dataset)
    if theme is THEMES["recent_changes"]:
        return await _recency(connection, moment, dataset)
    stated = [await _values(connection, moment, dataset, find_parameter(name)) for name in theme.parameters]
    return await asyncio.to_thread(_apply_theme, theme, stated)


def _apply_theme(theme: Theme, stated: list[_ByElement]) -> Shades:
    shades: Shades = defaultdict(lambda: themes.NO_SUCH_PART if theme.optional_part else themes.MISSING)
    known: dict[object, Shade] = {}
    for identity in {identity for values in stated for identity in values}:
        own = tuple(tuple(values.get(identity, ())) for values in stated)
        shades[identity] = known.get(own) or known.setdefault(own, theme.shade(*own))
    return shades


async def _values(connection: Connection, moment: Moment, dataset: str, parameter: Parameter) -> _ByElement:
    if parameter.element not in COLLECTION_OF:
        return await _unsearched_values(connection, moment, dataset, parameter)
    statement = SqlBuilder(moment, [dataset, moment.on, parameter.number, parameter.element.value])
    rows = await statement.fetch(
        connection,
        f"""
        SELECT array_agg(DISTINCT identity), applies, coalesce(words, ''), term, category, number
        FROM {statement.rows(COLLECTION_OF[parameter.element])} r
        LEFT JOIN {statement.facts} f ON parameter = $3 AND profile = profiles[{slot_of(parameter)}]
        WHERE dataset = $1 AND valid @> $2::date AND kind = $4 GROUP BY 2, 3, 4, 5, 6""",
    )
    stated: _ByElement = defaultdict(list)
    for identities, *fact in rows:
        value = FactValue(*fact)
        for identity in identities:
            stated[identity].append(value)
    return stated


async def _unsearched_values(
    connection: Connection, moment: Moment, dataset: str, parameter: Parameter
) -> _ByElement:
    """Decode the elements for the values of parts, such as signals, that have no rows in the search tables."""
    kind = Kind.SECTION if parameter.element.startswith("section") else Kind.OPERATIONAL_POINT
    cursor = await connection.cursor(
        f"SELECT identity, body FROM {moment.elements} WHERE kind = $1 AND dataset = $2 AND valid @> $3::date",
        *(kind.value, dataset, moment.on),
    )
    stated: _ByElement = {}
    while rows := await cursor.fetch(500):
        stated |= await asyncio.to_thread(_decode_values, rows, parameter, moment.on)
    return stated


def _decode_values(rows: Sequence[asyncpg.Record], parameter: Parameter, on: date) -> _ByElement:
    stated: _ByElement = defaultdict(list)
    profiles = FactCollector("")
    for identity, body in rows:
        for part in _parts(decode_parts(decompress(body)), parameter.element, on):
            facts = [fact for profile in profiles.of(part) for fact in profiles.facts.get(profile, ())]
            stated[identity] += [FactValue(*fact[3:]) for fact in facts if fact.parameter == parameter.number]
    return stated


def _parts(parts: Sequence[Part], kind: Kind, on: date) -> Iterator[Part]:
    for part in parts:
        if validity(part).covers(on):
            yield from [part] if part.kind is kind else _parts(part.parts, kind, on)


async def _quality(connection: Connection, moment: Moment, dataset: str) -> Shades:
    rows = await connection.fetch(
        f"""
        SELECT identity, bool_or(severity = 'error'), count(DISTINCT rule) FROM {moment.standing_findings}
        WHERE dataset = $1 GROUP BY identity""",
        dataset,
    )
    found = {
        key: themes.ERRORS if errors else themes.WARNED[min(rules // 2, 2)] for key, errors, rules in rows
    }
    return defaultdict(lambda: themes.NO_FINDINGS, found)


async def _recency(connection: Connection, moment: Moment, dataset: str) -> Shades:
    rows = await connection.fetch(
        f"""
        SELECT identity, (SELECT version FROM {moment.datasets} WHERE name = $1) - since_version
        FROM {moment.elements} WHERE dataset = $1 AND since_version > 1""",
        dataset,
    )
    ages = {
        key: themes.NEWEST if age == 0 else themes.RECENT if age < 5 else themes.EARLIER for key, age in rows
    }
    return defaultdict(lambda: themes.UNCHANGED, ages)
