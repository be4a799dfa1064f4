"""Finds the points, sections and places of changes to the track-level network, which name only linear elements."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rinf_chassis.kafka import Writer
from rinf_contracts.network import REFERENCE_TAG, Kind
from rinf_contracts.records import ElementChange, decode_identity, decode_parts, encode_identity
from rinf_notify.changes.facts import lines_of, managers_of, places_of, track_name, track_names
from rinf_notify.changes.model import MatchableChange, shared
from rinf_topology.network import TrackNetwork
from rinf_topology.placement import locate

Fetch = Callable[..., Awaitable[Sequence[Any]]]
"""Runs a query with its arguments, and returns the rows."""

_HAS_REFERENCE = b'"%s"' % REFERENCE_TAG.encode()
_HOLDERS = """
    SELECT DISTINCT h.* FROM unnest($1::text[]) AS wanted, LATERAL (
        SELECT kind, identity, names, lines, managers FROM track_holders WHERE names @> ARRAY[wanted] OFFSET 0
    ) h
"""
_LINEAR_ELEMENTS = """
    SELECT DISTINCT ON (name) name, parts FROM linear_elements WHERE name = ANY($1)
    ORDER BY name, dataset <> $2, dataset
"""


class TrackHolder(NamedTuple):
    """The fields are columns of `track_holders`."""

    kind: str
    identity: str
    names: list[str]
    lines: list[str]
    managers: list[str]


@dataclass
class TrackPlaces:
    """What one decision changes in the gazetteer."""

    linear_elements: dict[str, bytes] = field(default_factory=dict)
    holders: list[TrackHolder] = field(default_factory=list)
    """One without names no longer lies on anything."""

    def collect(self, dataset: str, record: ElementChange) -> None:
        if record.kind is Kind.LINEAR_ELEMENT and record.change != "withdrawn":
            self.linear_elements[track_name(dataset, record.identity[0])] = bytes(record.after)
        elif record.kind is Kind.POSITIONING_SYSTEM or (
            record.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
            and any(_HAS_REFERENCE in bytes(state) for state in (record.after, record.before))
        ):
            parts = decode_parts(record.after)
            facts = track_names(dataset, parts), lines_of(parts), managers_of(parts)
            self.holders.append(
                TrackHolder(record.kind.value, encode_identity(record.identity), *map(sorted, facts))
            )

    async def store(self, connection: Writer, dataset: str) -> None:
        if self.linear_elements:
            await connection.execute(
                """
                INSERT INTO linear_elements
                SELECT name, $1, parts FROM unnest($2::text[], $3::bytea[]) AS new (name, parts)
                ON CONFLICT (name, dataset) DO UPDATE SET parts = excluded.parts
                """,
                *(dataset, list(self.linear_elements), list(self.linear_elements.values())),
            )
        if gone := [(dataset, each.kind, each.identity) for each in self.holders if not each.names]:
            await connection.executemany(
                "DELETE FROM track_holders WHERE (dataset, kind, identity) = ($1, $2, $3)", gone
            )
        if placed := [(dataset, *each) for each in self.holders if each.names]:
            await connection.executemany(
                """
                INSERT INTO track_holders VALUES ($1, $2, $3, $4, $5, $6)
                ON CONFLICT (dataset, kind, identity) DO UPDATE SET names = $4, lines = $5, managers = $6
                """,
                placed,
            )


async def place_on_tracks(
    fetch: Fetch, dataset: str, changes: Sequence[MatchableChange], new: TrackPlaces
) -> None:
    """Give each change the holders of its linear elements, and its places on them, before and after together."""
    names = list({name for change in changes for name in change.track_names})
    if not names:
        return
    holders = [*map(TrackHolder._make, await fetch(_HOLDERS, names)), *new.holders]
    old = {row[0]: row[1] for row in await fetch(_LINEAR_ELEMENTS, names, dataset)}
    states = (
        [old, {**old, **new.linear_elements}] if old and new.linear_elements else [old or new.linear_elements]
    )
    await asyncio.to_thread(_place, changes, holders, states)


def _place(
    changes: Iterable[MatchableChange], holders: Iterable[TrackHolder], states: Sequence[Mapping[str, bytes]]
) -> None:
    by_name = defaultdict(list)
    for holder in holders:
        for name in holder.names:
            by_name[name].append(holder)
    networks = [
        TrackNetwork.of(part for each in state.values() for part in decode_parts(each)) for state in states
    ]
    for change in changes:
        near = [holder for name in change.track_names for holder in by_name.get(name, ())]
        change.lines = shared(change.lines.union(*(holder.lines for holder in near)))
        change.managers = change.managers or shared(
            change.managers.union(*(holder.managers for holder in near))
        )
        identities = {each.identity for each in near if each.kind != Kind.POSITIONING_SYSTEM}
        change.holders = shared(tuple(sorted(map(decode_identity, identities))))
        parts = decode_parts(change.unlocated) if change.unlocated else []
        found = (places_of(locate(part, network)) for part in parts for network in networks)
        change.places = tuple(sorted(set(change.places).union(*found)))
        change.track_names, change.unlocated = (), b""
