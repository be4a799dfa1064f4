"""Explains where the topology lets no train through."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from rinf_contracts.topology.readings import short_id
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import RoutePoint
from rinf_topology.elements import End, NetRelation

_MAX_CAUSES = 3


class Blockage(NamedTuple):
    point: RoutePoint
    detail: str


class _Cause(NamedTuple):
    run: Run
    onward: str | None
    """The element to which the train cannot pass, if a relation names one."""
    words: str
    is_closure: bool = False


def find_blockage(
    journey: Journey, graph: TrackGraph, sections: DayGraph, path: ArcPath | None
) -> Blockage | None:
    """Find the first place on a path over the sections that no train gets past, or without one, any such place."""
    start, end = (graph.nodes.get(stop) for stop in (journey.stops[0], journey.stops[-1]))
    if start is None or end is None:
        return None
    reached = _arcs_reached(graph, graph.departures(start), backwards=False)
    runs = _runs(graph, reached)
    beyond = {
        run.piece.element for run in _runs(graph, _arcs_reached(graph, graph.arrivals(end), backwards=True))
    }
    if not path:
        known = {run.piece.element for run in runs}
        causes = [cause for run in runs for cause in _causes(graph, run) if cause.onward in beyond - known]
        if not causes:
            return None
        point = journey.point(
            (*causes[0].run.piece.touches, *(causes[0].run.heading or ()), journey.stops[0])[0]
        )
        return Blockage(point, f"The tracks at or near {point} do not allow the move. {_in_words(causes)}")

    hops = set(graph.arcs[["tail", "head"]][reached].tolist())
    wanted = sections.arcs[["tail", "head"]][path].tolist()
    passed = next((index for index, hop in enumerate(wanted) if hop not in hops), len(wanted))
    ids = [graph.graph.node_ids[node] for node in (wanted[0][0], *(head for _, head in wanted))]
    point, near = journey.point(ids[passed]), [run for run in runs if ids[passed] in run.piece.touches]
    where = f"The tracks of {point} do not allow the move."
    if (
        passed
        and not near
        and (near := [run for run in runs if run.heading == tuple(ids[passed - 1 : passed + 1])])
    ):
        where = f"No track leads from {journey.point(ids[passed - 1])} through to {point}."
    onward = {
        piece.element
        for region in graph.regions
        for line in region.lines
        if set(line.ends) == set(ids[passed : passed + 2])
        for course in line.courses
        for piece in course
    }
    causes = [cause for run in near for cause in _causes(graph, run)]
    direct = [cause for cause in causes if cause.onward in onward]
    # A station's track may end at a buffer stop, and the branches of a switch are never joined: neither is a cause.
    dead_ends = [cause for cause in causes if _ends_the_way(cause)]
    target = (
        f"the section to {journey.point(ids[passed + 1])}" if passed + 1 < len(ids) else "a place to stop"
    )
    unjoined = f"No navigable net relations lead from the tracks that the train can reach to {target}."
    return Blockage(point, f"{where} {_in_words(direct or dead_ends) or unjoined}")


def _ends_the_way(cause: _Cause) -> bool:
    run = cause.run
    return cause.is_closure or (run.exit not in run.piece.layout.moves and bool(cause.onward or run.line))


def _in_words(causes: list[_Cause]) -> str:
    return " ".join(list(dict.fromkeys(cause.words for cause in causes))[:_MAX_CAUSES])


def _arcs_reached(graph: TrackGraph, nodes: list[int], *, backwards: bool) -> list[int]:
    tails, heads = graph.tails[graph.order], graph.neighbours
    ones, others = (heads, tails) if backwards else (tails, heads)
    edges = np.append(ones, [graph.size] * len(nodes)).astype(int), np.append(others, nodes).astype(int)
    matrix = coo_array((np.ones(len(edges[0])), edges), shape=(graph.size + 1,) * 2).tocsr()
    found = breadth_first_order(matrix, graph.size, return_predecessors=False)
    arcs: list[int] = np.unique(graph.carried[np.isin(ones, found) & (graph.carried >= 0)]).tolist()
    return arcs


def _runs(graph: TrackGraph, arcs: list[int]) -> list[Run]:
    return [step for step in map(graph.step, arcs) if isinstance(step, Run)]


def _causes(graph: TrackGraph, run: Run) -> Iterator[_Cause]:
    """Yield each reason why a train cannot go on from the run's end."""
    if (end := run.exit) is None:
        return
    layout = run.piece.layout
    out_of_use = next(region.out_of_use for region in graph.regions if region.layout is layout)
    if end not in layout.relations:
        side = "origin" if end.at_origin else "end"
        yield _Cause(run, None, f"No net relation names the {side} of linear element {_name(layout, end)}.")
    for relation in layout.relations.get(end, ()):
        other = relation.b if relation.a == end else relation.a
        if other in layout.moves.get(end, ()) and other.element in out_of_use:
            words = f"The track on linear element {_name(layout, other)} is not valid that day."
            yield _Cause(run, other.element, words, is_closure=True)
        if other not in layout.moves.get(end, ()) and (why := _fault(layout, relation, end, other)):
            between = f"from linear element {_name(layout, end)} to {_name(layout, other)}"
            yield _Cause(run, other.element, f"Net relation {short_id(relation.id)}, {between}, {why}.")


def _fault(layout: Layout, relation: NetRelation, end: End, other: End) -> str | None:
    if other.element not in layout.lengths:
        return "names an element that is not described: the data may be incomplete"
    if not relation.valid.covers(layout.day):
        return "is not valid that day"
    if other.element not in layout.open:
        return "leads to an element that is not valid that day"
    if relation.navigability is None:
        return "states no navigability"
    if relation.navigability == "None":
        return "is not navigable"
    return None if (end, other) in relation.moves() else "is navigable only the other way"


def _name(layout: Layout, end: End) -> str:
    return short_id(layout.name(end.element)[1])
