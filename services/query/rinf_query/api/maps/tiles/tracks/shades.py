"""Reads the shade of each track of one dataset. A section's shade sums up its tracks, so it cannot serve."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

import asyncpg

from rinf_chassis.db.database import Connection
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import Entry, Kind
from rinf_query.api.maps.tiles.theme_values import Shades
from rinf_query.api.maps.tiles.themes import MISSING, FactValue, Shade, Theme, TrackKey, find_parameter
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import slot_of
from rinf_query.tables.search.sql_builder import SqlBuilder
from rinf_topology.diagram.claims import TRACK_KINDS

TrackShades = dict[TrackKey, Shade]
"""A track that the theme says nothing about has no entry."""


async def read_track_shades(
    connection: Connection, moment: Moment, dataset: str, theme: Theme, holders: Shades
) -> TrackShades:
    """`holders` are the shades of points or sections, which their tracks take if the theme is not about tracks."""
    parameters = [find_parameter(name) for name in theme.parameters]
    is_about_tracks = bool(parameters) and parameters[0].element in TRACK_KINDS
    shades: TrackShades = {}
    for kind in TRACK_KINDS:
        if is_about_tracks:
            own = [_twin(parameter, kind) for parameter in parameters]
            if own[0]:
                found = await _own_shades(SqlBuilder(moment, [dataset, kind.value]), connection, theme, own)
                # What the law does not ask of a kind of track is not missing on it.
                is_asked = own[0].element is kind
                shades |= {track: shade for track, shade in found.items() if is_asked or shade != MISSING}
        elif not parameters or theme.of_points != (kind is Kind.SECTION_TRACK):
            statement = SqlBuilder(moment, [dataset, kind.value])
            rows = await statement.fetch(connection, f"SELECT identity, label {_tracks_sql(statement)}")
            shades |= {TrackKey(identity, kind, label): holders[identity] for identity, label in rows}
    return shades


def _twin(parameter: Parameter, kind: Kind) -> Parameter | None:
    """Return the parameter under which a kind of track states the same thing."""
    catalogue = load_catalogue()
    if parameter.element is kind:
        return parameter
    same = catalogue.find(parameter.property) if parameter.property else ()
    twins = [each for each in same if each.element is kind and each.type is parameter.type]
    return twins[0] if twins else catalogue.of_entry(kind, Entry(parameter.number))


def _tracks_sql(statement: SqlBuilder) -> str:
    kind = Kind(str(statement.arguments[1]))
    return f"FROM {statement.rows(kind)} r WHERE dataset = $1 AND kind = $2 AND valid @> {statement.day}"


async def _own_shades(
    statement: SqlBuilder, connection: Connection, theme: Theme, parameters: Sequence[Parameter | None]
) -> TrackShades:
    slots = ", ".join(f"profiles[{slot_of(each)}]" if each else "NULL" for each in parameters)
    tracks = await statement.fetch(
        connection, f"SELECT identity, kind, label, ARRAY[{slots}]::bigint[] {_tracks_sql(statement)}"
    )
    rows = await connection.fetch(
        f"""
        SELECT parameter, profile, applies, coalesce(words, ''), term, category, number FROM {statement.facts}
        WHERE parameter = ANY($1) AND profile = ANY($2) ORDER BY position""",
        [each.number for each in parameters if each],
        {profile for track in tracks for profile in track[3] if profile is not None},
    )
    facts: dict[tuple[str, int], list[FactValue]] = defaultdict(list)
    for number, profile, *fact in rows:
        facts[number, profile].append(FactValue(*fact))
    numbers = [each.number if each else "" for each in parameters]
    return await asyncio.to_thread(_apply_theme, theme, numbers, tracks, facts)


def _apply_theme(
    theme: Theme,
    numbers: Sequence[str],
    tracks: Iterable[asyncpg.Record],
    facts: Mapping[tuple[str, int], Sequence[FactValue]],
) -> TrackShades:
    @cache
    def shade(*profiles: int) -> Shade:
        return theme.shade(*(facts.get(key, ()) for key in zip(numbers, profiles, strict=True)))

    return {TrackKey(identity, kind, label): shade(*profiles) for identity, kind, label, profiles in tracks}
