"""Finds the saved routes that a change may affect: those beside it, and those to which it may open a better way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from math import inf
from uuid import UUID

import numpy as np
from asyncpg import Record
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Database
from rinf_contracts.connections import connections_of
from rinf_contracts.coverage import covered_name
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import ElementChange, decode_parts
from rinf_query.planning.network.contracted_graph import cheapest_links
from rinf_query.planning.network.graph import ASSUMED_SPEED, NetworkGraph
from rinf_query.planning.network.placements import speed_of
from rinf_query.planning.routes.stops import known_id
from rinf_query.planning.saved_routes.coverage import topology_key
from rinf_query.planning.successions.points import renamed_id
from rinf_query.tables.undertakings.check_queue import Mends

_MARGIN_KM = 1.0
_MOVABLE = """
    SELECT * FROM (
        SELECT id, query->>'from' AS start, query->>'to' AS destination, reach_km,
            query->>'by' = 'fastest' AS is_fastest, (query->>'avoid_incompatible')::boolean AS is_avoiding
        FROM saved_routes WHERE NOT provisional
    ) routes WHERE $1 OR ($2 AND is_fastest) OR ($3 AND is_avoiding)
"""


@dataclass
class Touches:
    """Where a change lies. The first two hold coverage keys, and the others the IDs of points."""

    changed: set[str] = field(default_factory=set)
    """The points and sections themselves."""
    near: set[str] = field(default_factory=set)
    """The changed points and the ends of changed sections. A linear element or relation touches all of its dataset."""
    opened: set[str] = field(default_factory=set)
    """Where any route may find a better way."""
    faster: set[str] = field(default_factory=set)
    """Where a fastest route may."""
    altered: set[str] = field(default_factory=set)
    """Where a route that avoids what is incompatible may."""
    is_relinked: bool = False
    """Whether a linear element or a net relation has changed."""

    @property
    def mends(self) -> Mends:
        may_join = self.is_relinked or bool(self.opened)
        return Mends(cut=may_join, stranded=may_join or bool(self.altered))

    def add(self, dataset: str, change: ElementChange) -> None:
        if change.kind in (Kind.LINEAR_ELEMENT, Kind.NET_RELATION):
            self.near.add(topology_key(dataset))
            self.is_relinked = True
        if change.kind not in (Kind.OPERATIONAL_POINT, Kind.SECTION):
            return
        ends = change.identity[-2:]
        self.changed.add(covered_name(change.identity))
        self.near.update(covered_name([point]) for point in ends)
        if change.change == "added":
            self.opened.update(ends)
        elif change.change == "changed":
            self.altered.update(ends)
            before, after = decode_parts(change.before), decode_parts(change.after)
            if list(map(_layout, before)) != list(map(_layout, after)):
                self.opened.update(ends)
            elif any(old < new for old, new in zip(_speeds(before), _speeds(after), strict=True)):
                self.faster.update(ends)


def _layout(element: Part) -> object:
    """Return what decides where a train can go, and how far that is."""
    tracks = [
        (track.kind, track.identity(), track.valid_from, track.valid_until, track.value("SOLTrackDirection"))
        for track in element.parts
    ]
    own = element.value("SOLLength") if element.kind is Kind.SECTION else [*connections_of(element)]
    return element.valid_from, element.valid_until, own, tracks


def _speeds(descriptions: Iterable[Part]) -> list[float]:
    return [speed_of(track) or ASSUMED_SPEED for each in descriptions for track in each.parts]


async def fetch_movable(undertakings: Database, touches: Touches) -> list[Record]:
    """Return the routes of the kinds that the change could draw away, wherever they run."""
    kinds = bool(touches.opened), bool(touches.faster), bool(touches.altered)
    return await undertakings.pool.fetch(_MOVABLE, *kinds) if any(kinds) else []


async def within_reach(graph: NetworkGraph, touches: Touches, routes: Sequence[Record]) -> list[UUID]:
    """Return the routes for which a way by the change could be short enough to win. The graph may predate it."""
    return await run_in_thread(_within_reach, graph, touches, routes)


def _within_reach(graph: NetworkGraph, touches: Touches, routes: Sequence[Record]) -> list[UUID]:
    size, arcs = len(graph.nodes), graph.arcs
    ones, others, km = cheapest_links(size, arcs["tail"], arcs["head"], arcs["km"])
    matrix = csr_array((km, (ones.astype(np.int32), others.astype(np.int32))), shape=(size, size))
    distances: dict[tuple[bool, bool], list[float]] = {}
    today = datetime.now(UTC).date()

    def node(id: str) -> int | None:
        return graph.nodes.get(renamed_id(graph, id, today) or known_id(graph, id) or id.strip())

    def detour(route: Record) -> float:
        kind = route["is_fastest"], route["is_avoiding"]
        if kind not in distances:
            places = touches.opened.union(
                touches.faster if kind[0] else (), touches.altered if kind[1] else ()
            )
            nodes = [each for each in map(node, places) if each is not None]
            away = (
                dijkstra(matrix, directed=False, indices=nodes, min_only=True)
                if nodes
                else np.full(size, inf)
            )
            distances[kind] = away.tolist()
        ends = node(route["start"]), node(route["destination"])
        return sum(inf if each is None else distances[kind][each] for each in ends)

    return [route["id"] for route in routes if detour(route) < route["reach_km"] + _MARGIN_KM]
