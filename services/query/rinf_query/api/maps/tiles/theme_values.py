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
from rinf_query.api.maps.tiles.themes import THEMES, Shade, Theme, Value, parameter_named
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import Profiles, slot_of
from rinf_query.tables.search.kinds import COLLECTION_OF
from rinf_query.tables.search.statement import Statement

Shades = defaultdict[str, Shade]
"""By identity."""
_Said = dict[str, list[Value]]


async def read_shades(connection: Connection, moment: Moment, dataset: str, theme: Theme) -> Shades:
    if theme is THEMES["data_quality"]:
        return await _quality(connection, moment, dataset)
    if theme is THEMES["recent_changes"]:
        return await _recency(connection, moment, dataset)
    said = [await _values(connection, moment, dataset, parameter_named(name)) for name in theme.parameters]
    return await asyncio.to_thread(_shaded, theme, said)


def _shaded(theme: Theme, said: list[_Said]) -> Shades:
    shades: Shades = defaultdict(lambda: themes.NO_SUCH_PART if theme.optional_part else themes.MISSING)
    known: dict[object, Shade] = {}
    for identity in {identity for values in said for identity in values}:
        own = tuple(tuple(values.get(identity, ())) for values in said)
        shades[identity] = known.get(own) or known.setdefault(own, theme.shade(*own))
    return shades


async def _values(connection: Connection, moment: Moment, dataset: str, parameter: Parameter) -> _Said:
    if parameter.element not in COLLECTION_OF:
        return await _unsearched_values(connection, moment, dataset, parameter)
    statement = Statement(moment, [dataset, moment.on, parameter.number, parameter.element.value])
    rows = await statement.fetch(
        connection,
        f"""
        SELECT array_agg(DISTINCT identity), applies, coalesce(words, ''), term, category, number
        FROM {statement.rows(COLLECTION_OF[parameter.element])} r
        LEFT JOIN {statement.facts} f ON parameter = $3 AND profile = profiles[{slot_of(parameter)}]
        WHERE dataset = $1 AND valid @> $2::date AND kind = $4 GROUP BY 2, 3, 4, 5, 6""",
    )
    said: _Said = defaultdict(list)
    for identities, *fact in rows:
        value = Value(*fact)
        for identity in identities:
            said[identity].append(value)
    return said


async def _unsearched_values(
    connection: Connection, moment: Moment, dataset: str, parameter: Parameter
) -> _Said:
    """Signals and the like have no rows in the search tables, so only these need the elements decoded."""
    kind = Kind.SECTION if parameter.element.startswith("section") else Kind.OPERATIONAL_POINT
    cursor = await connection.cursor(
        f"SELECT identity, body FROM {moment.elements} WHERE kind = $1 AND dataset = $2 AND valid @> $3::date",
        *(kind.value, dataset, moment.on),
    )
    said: _Said = {}
    while rows := await cursor.fetch(500):
        said |= await asyncio.to_thread(_decoded, rows, parameter, moment.on)
    return said


def _decoded(rows: Sequence[asyncpg.Record], parameter: Parameter, on: date) -> _Said:
    said: _Said = defaultdict(list)
    profiles = Profiles("")
    for identity, body in rows:
        for part in _parts(decode_parts(decompress(body)), parameter.element, on):
            facts = [fact for profile in profiles.of(part) for fact in profiles.facts.get(profile, ())]
            said[identity] += [Value(*fact[3:]) for fact in facts if fact.parameter == parameter.number]
    return said


def _parts(parts: Sequence[Part], kind: Kind, on: date) -> Iterator[Part]:
    for part in parts:
        first, last = validity(part)
        if first <= on <= last:
            yield from [part] if part.kind is kind else _parts(part.parts, kind, on)


async def _quality(connection: Connection, moment: Moment, dataset: str) -> Shades:
    rows = await connection.fetch(
        f"""
        SELECT identity, bool_or(severity = 'error'), count(DISTINCT rule) FROM {moment.standing_findings}
        WHERE dataset = $1 GROUP BY identity""",
        dataset,
    )
    found = {key: themes.ERRORS if wrong else themes.WARNED[min(rules // 2, 2)] for key, wrong, rules in rows}
    return defaultdict(lambda: themes.FLAWLESS, found)


async def _recency(connection: Connection, moment: Moment, dataset: str) -> Shades:
    rows = await connection.fetch(
        f"""
        SELECT identity, (SELECT version FROM {moment.datasets} WHERE name = $1) - since_version
        FROM {moment.elements} WHERE dataset = $1 AND since_version > 1""",
        dataset,
    )
    ages = {
        key: themes.NEWEST if age == 0 else themes.LATELY if age < 5 else themes.EARLIER for key, age in rows
    }
    return defaultdict(lambda: themes.NEVER, ages)
