"""Finds what a point's ID stands for after a renaming or a join."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rinf_contracts.successions import Lineage, Piece
from rinf_query.planning.network.contracted_graph import cheapest_links
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.graph import NetworkGraph


def renamed_id(graph: NetworkGraph, id: str, day: date) -> str | None:
    """Return the node of the point that has another ID on the day. None if a point has this one, or none had."""
    if not graph.lineages or _is_valid(graph, id, day):
        return None
    for dataset, lineage in graph.lineages.items():
        for piece in lineage.follow(Piece(lineage.spelt([id])), partial(exists, graph, dataset, day)):
            return graph.node_id(dataset, piece.identity[0])
    return None


def joined_ends(graph: NetworkGraph, id: str, day: date) -> list[str]:
    """Return the nodes at the ends of the section in which a point's sections were joined, if they were."""
    if not graph.lineages or _is_valid(graph, id, day) or renamed_id(graph, id, day):
        return []
    for dataset, lineage in graph.lineages.items():
        point = lineage.spelt([id])
        for place in (it for name in (point, *lineage.relatives(point)) for it in lineage.places_of(name)):
            for piece in lineage.follow(place, partial(exists, graph, dataset, day)):
                return [graph.node_id(dataset, end) for end in piece.identity[1:]]
    return []


def in_running_order(graph: NetworkGraph, stops: Sequence[Sequence[str]], day: date) -> list[str]:
    """Return the stops as one list. Each pair of a section's ends goes in the order that makes the way shorter."""
    arcs, size = graph.arcs, len(graph.nodes)
    arcs = arcs[(arcs["first_day"] <= day.toordinal()) & (day.toordinal() <= arcs["last_day"])]
    tails, heads, km = cheapest_links(size, arcs["tail"], arcs["head"], arcs["km"])
    matrix = csr_array((km, (tails.astype(np.int32), heads.astype(np.int32))), shape=(size, size))
    found = list(stops[0])
    for ends, following in zip(stops[1:], [*stops[2:], ()], strict=True):
        nodes = [graph.nodes.get(id, -1) for id in (*ends, found[-1], *following[:1])]
        if len(ends) == 2 and -1 not in nodes:
            away = dijkstra(matrix, directed=False, indices=nodes[:2])[:, nodes[2:]]
            ends = ends if away[0, 0] + away[1, 1] <= away[1, 0] + away[0, 1] else ends[::-1]
        found += ends
    return found


def former_points(graph: NetworkGraph, sections: Iterable[GraphSection]) -> list[str]:
    """Return the ends of the sections that these succeed or are succeeded by, other than their own."""
    own, others = set[str](), set[str]()
    for section in sections if graph.lineages else ():
        own.update(section.identity[1:])
        if lineage := graph.lineages.get(section.dataset):
            others.update(end for each in lineage.relatives(section.identity) for end in each[1:])
    return sorted(id.strip() for id in others - own)


def points_near(lineages: Iterable[Lineage], id: str) -> set[str]:
    """Return a point's IDs, and those of the ends of the sections in which it has been joined."""
    found: set[tuple[str, ...]] = {(id,)}
    for lineage in lineages:
        point = lineage.spelt([id])
        names = {point, *lineage.relatives(point)}
        sections = {place.identity for name in names for place in lineage.places_of(name)}
        found |= names.union(sections, *map(lineage.relatives, sections))
    return {end.strip() for identity in found for end in identity[-2:]}


def exists(graph: NetworkGraph, dataset: str, day: date | None, identity: tuple[str, ...]) -> bool:
    """Return whether the dataset has a point or a section on the day or, without one, on any."""
    if len(identity) == 1:
        periods = [
            each.valid
            for each in graph.points.get(identity[0].strip(), ())
            if (each.dataset, each.id) == (dataset, identity[0])
        ]
    else:
        node = graph.nodes.get(graph.node_id(dataset, identity[1]), -1)
        first, last = np.searchsorted(graph.arcs["tail"], [node, node + 1])
        sections = (graph.sections[serial] for serial in set(graph.arcs["section"][first:last].tolist()))
        periods = [each.valid for each in sections if (each.dataset, each.identity) == (dataset, identity)]
    return any(day is None or period.covers(day) for period in periods)


def _is_valid(graph: NetworkGraph, id: str, day: date) -> bool:
    return any(point.valid.covers(day) for point in graph.points.get(id.strip(), ()))
