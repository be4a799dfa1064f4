"""Explains why there is no route, by relaxing one constraint after another until there is one."""

from dataclasses import replace
from itertools import pairwise

from rinf_chassis.http.problems import Problem
from rinf_contracts.network import Kind, describe
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.itineraries import build_itinerary
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import RoutePoint, RouteSection
from rinf_query.planning.routes.no_route.blockages import find_blockage
from rinf_query.planning.routes.no_route.closures import explain_closure
from rinf_query.planning.routes.no_route.gaps import explain_gap
from rinf_query.planning.routes.no_route.problems import no_route
from rinf_query.planning.routes.passages import passages_of
from rinf_query.planning.routes.stops import describe_validity

_PENALTY = 1e6


def explain_no_route(journey: Journey) -> Problem:
    if not journey.query.allow_reversal:
        free = replace(journey, query=journey.query.model_copy(update={"allow_reversal": True}))
        if path := free.search(free.costs()):
            return _prefaced(journey, _needs_reversal(free, path))
        journey = free
    parts = (replace(journey, stops=pair) for pair in pairwise(journey.stops))
    broken = next((part for part in parts if part.search(part.costs()) is None), journey)
    all_open = journey.snapshot.day_graph(journey.moment.on, journey.day_graph.datasets, journey.stops[0])
    free = replace(broken, restrictions=None, day_graph=all_open)
    problem = (
        explain_closure(broken, free) or _explain_limit(free) or _explain_validity(free) or explain_gap(free)
    )
    return _prefaced(broken, problem)


def _prefaced(journey: Journey, problem: Problem) -> Problem:
    first, last = journey.point(journey.stops[0]), journey.point(journey.stops[-1])
    problem.detail = f"There is no route from {first} to {last} on {journey.moment.on}. {problem.detail}"
    problem.args = (problem.detail,)
    return problem


def _needs_reversal(journey: Journey, path: list[int]) -> Problem:
    reversals = build_itinerary(passages_of(journey.day_graph, path, journey.moment.on), ()).reversals
    point = reversals[0].point if reversals else journey.point(journey.stops[1])
    detail = f"On every route the train must reverse, as in {point}. Ask with allow_reversal=true."
    return no_route("needs-reversal", detail, point=point)


def _explain_limit(journey: Journey) -> Problem | None:
    graph, day, strict = journey.snapshot.graph, journey.moment.on, journey.day_graph
    if journey.query.direction == "normal":
        journey = _in_any_direction(journey)
        against = strict.arcs["against"]
        if path := journey.search(journey.costs() + _PENALTY * against):
            section, _ = strict.track_of(next(arc for arc in path if against[arc]))
            detail = f"Every route runs against the normal running direction, as on {_describe(section)}."
            return no_route(
                "against-normal-direction",
                f"{detail} Ask with direction=any.",
                section=_route_section(section),
            )
    if avoided := journey.avoided:
        journey = replace(journey, avoided=())
        if path := journey.search(journey.costs()):
            first = next(
                arc for arc, enters in zip(path, strict.entering(avoided)[path], strict=True) if enters
            )
            point = journey.point(next(id for id in avoided if strict.entering([id])[first]))
            return no_route(
                "avoided-points", f"Every route passes an avoided point, such as {point}.", point=point
            )
    if isinstance(strict, TrackGraph):
        if problem := _explain_topology(journey, strict):
            return problem
        strict = DayGraph(graph, day, strict.datasets)
    if strict.junctions:
        journey = replace(journey, day_graph=DayGraph(graph, day, strict.datasets, connections=False))
        if path := journey.search(journey.costs()):
            point = _blocking_point(journey, strict, path)
            detail = f"The connections between the tracks of {point} do not allow the move."
            return no_route("no-connection", detail, point=point)
    if strict.datasets:
        journey = replace(journey, day_graph=DayGraph(graph, day, frozenset()), avoided=())
        if path := journey.search(journey.costs()):
            others = sorted({journey.day_graph.track_of(arc)[0].dataset for arc in path} - strict.datasets)
            detail = f"Every route leaves the chosen datasets. Add {', '.join(others)} to datasets."
            return no_route("outside-datasets", detail, datasets=others)
    return None


def _explain_topology(journey: Journey, strict: TrackGraph) -> Problem | None:
    sections = replace(journey, day_graph=DayGraph(strict.graph, journey.moment.on, strict.datasets))
    path = sections.search(sections.costs())
    if blockage := find_blockage(journey, strict, sections.day_graph, path):
        return no_route("no-connection", blockage.detail, point=blockage.point)
    return None


def _blocking_point(journey: Journey, strict: DayGraph, path: list[int]) -> RoutePoint:
    """Return the first point on the path that no choice of tracks gets through."""
    heads, usable = strict.arcs["head"], None
    for arc, onward in pairwise(path):
        node = int(heads[arc])
        if node not in strict.junctions:
            usable = None
            continue
        arriving, leaving = strict.junctions[node]
        entries = usable or [
            each for each in arriving if strict.arcs["tail"][each] == strict.arcs["tail"][arc]
        ]
        exits = [each for each in leaving if heads[each] == heads[onward]]
        usable = [exit for exit in exits if any((entry, exit) in strict.moves for entry in entries)]
        if not usable:
            break
    return journey.point(strict.graph.node_ids[node])


def _explain_validity(journey: Journey) -> Problem | None:
    day = journey.moment.on
    day_graph = DayGraph(journey.snapshot.graph, None, journey.day_graph.datasets)
    journey = replace(_in_any_direction(journey), day_graph=day_graph, avoided=())
    invalid = (day_graph.arcs["first_day"] > day.toordinal()) | (day_graph.arcs["last_day"] < day.toordinal())
    path = journey.search(journey.costs() + _PENALTY * invalid) or []
    if not (lapsed := [arc for arc in path if invalid[arc]]):
        return None
    section, _ = day_graph.track_of(lapsed[0])
    tail, head = day_graph.arcs[["tail", "head"]][lapsed[0]]
    periods = [
        day_graph.track_of(arc)[1].valid for arc in day_graph.leaving(tail) if day_graph.heads[arc] == head
    ]
    words, days = describe_validity(periods, day)
    more = f" Sections on the way that are not valid that day: {len(lapsed):,}." if len(lapsed) > 1 else ""
    return no_route(
        "section-not-valid",
        f"The {_describe(section)} {words}.{more}",
        section=_route_section(section),
        **days,
    )


def _in_any_direction(journey: Journey) -> Journey:
    return replace(journey, query=journey.query.model_copy(update={"direction": "any"}))


def _describe(section: GraphSection) -> str:
    return describe(Kind.SECTION, section.identity)


def _route_section(section: GraphSection) -> RouteSection:
    return RouteSection(dataset=section.dataset, line=section.line, start=section.start, end=section.end)
