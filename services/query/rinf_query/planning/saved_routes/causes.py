"""Explains why a saved route has left its way, by trying that way on the network as it is now."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckOutcome
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import check_journey
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.planner import best_route
from rinf_query.planning.routes.stops import known_id
from rinf_query.planning.saved_routes.ways import Way, divergences

_MAX_CAUSES = 3
_MAX_PINNED = 8
"""How many of its points hold the route to its old way."""


def explain_move(
    journey: Journey, train: Train | None, old: Way, new: Way | None, lifted: str | None = None
) -> list[str]:
    """Return a sentence for each cause. Without a new way, only those on the sections of the old one.

    `lifted` is the restriction whose lifting led to the check.
    """
    left = [each.old for each in divergences(old, new)] if new else [range(len(old.points) - 1)]
    causes = [cause for legs in left for leg in legs for cause in _cut(journey, old, leg)]
    if new and left and not causes:
        causes = list(_passed_over(journey, train, old, left, lifted))
    causes = list(dict.fromkeys(causes))
    more = len(causes[_MAX_CAUSES:])
    return causes[:_MAX_CAUSES] + [f"{more:,} more of its sections are out of use."] * bool(more)


def _cut(journey: Journey, way: Way, leg: int) -> Iterator[str]:
    """Yield why no train runs on a leg, if none does."""
    line, day = way.lines[leg] if way.lines else None, journey.moment.on
    if line == "":
        return
    start, end = way.points[leg : leg + 2]
    section = f"The section from {way.names[leg]} to {way.names[leg + 1]}" + f" (line {line})" * bool(line)
    sections = [each for each in _sections_between(journey, start, end) if line in (None, each.line)]
    tracks = [(each, track) for each in sections for track in each.tracks]
    if not sections:
        yield f"{section} was withdrawn."
    elif not (valid := [(each, track) for each, track in tracks if track.valid.covers(day)]):
        last = max((track.valid.last for _, track in tracks if track.valid.last < day), default=None)
        yield f"{section} is valid only until {day_text(last)}." if last else f"{section} has no valid track."
    elif restrictions := journey.restrictions:
        met = [restrictions.on(each, track, each.start.strip() == start) for each, track in valid]
        closures = [next((each for each in on_track if not each.speed_kmh), None) for on_track in met]
        if all(closures) and (closure := closures[0]):
            until = (
                f"until {day_text(closure.valid_until)}" if closure.valid_until else "until further notice"
            )
            note = f" {closure.note.rstrip('. ')}." if closure.note else ""
            yield f"{section} is closed by restriction {closure.id}, {closure.extent}, {closure.times or until}.{note}"


def _sections_between(journey: Journey, start: str, end: str) -> list[GraphSection]:
    graph = journey.snapshot.graph
    tail, head = (graph.nodes.get(known_id(graph, id) or id, -1) for id in (start, end))
    tails = graph.arcs["tail"]  # Its own `searchsorted` would first copy the whole column.
    leaving = graph.arcs[bisect_left(tails, tail) : bisect_left(tails, tail + 1)]
    return [graph.sections[serial] for serial in set(leaving["section"][leaving["head"] == head].tolist())]


def _passed_over(
    journey: Journey, train: Train | None, way: Way, left: list[range], lifted: str | None
) -> Iterator[str]:
    """Yield why the old way is not taken, although its sections are open."""
    places = sorted({place for legs in left for place in range(legs.start, legs.stop + 1)})
    kept = [journey.point(stop).id.strip() for stop in journey.stops]
    step = -(-len(places) // _MAX_PINNED)
    pinned = {*places[::step], *(place for place, id in enumerate(way.points) if id in kept)}
    stops = [known_id(journey.snapshot.graph, way.points[place]) or "" for place in sorted(pinned)]
    must_suit = isinstance(journey.query, CheckQuery) and journey.query.avoid_incompatible
    query = journey.query.model_copy(update={"alternatives": 0, "avoid_incompatible": False})
    again = replace(journey, query=query, stops=[stop for stop in stops if stop], calls=())
    try:
        check = check_journey(again, train) if train else None
        route = check.route if check else best_route(again)
    except Problem as problem:
        # Its first sentence says that there is no route, which holds only for the old way.
        yield f"The old way cannot be run. {problem.detail.split(f' on {journey.moment.on}. ', 1)[-1]}"
        return
    passed = [route.from_.id.strip(), *(leg.to.id.strip() for leg in route.legs)]
    if passed != way.points and route.length_km > way.length_km:
        place = next(
            (n for n, pair in enumerate(zip(passed, way.points, strict=False)) if len(set(pair)) > 1), 1
        )
        yield f"The tracks at or near {way.names[place - 1]} no longer let the train take the old way."
    elif must_suit and check and (conflicts := check.having(CheckOutcome.INCOMPATIBLE)):
        for row, at in conflicts:
            where = f"in {at.from_name}" if at.from_id == at.to_id else f"from {at.from_name} to {at.to_name}"
            yield f"The old way is incompatible: {row.name}, {where}. Track: {at.track_value}. {at.reason}"
    elif lifted:
        yield f"Restriction {lifted} was lifted, so a better way is open again."
    else:
        yield from _slowed(route, way) if query.by == "fastest" else ()
        yield f"The old way is open, but the new one is {'faster' if query.by == 'fastest' else 'shorter'}."


def _slowed(route: Route, way: Way) -> Iterator[str]:
    speeds = dict(zip(zip(way.points, way.points[1:], strict=False), way.speeds, strict=False))
    for leg in route.legs:
        was, now = speeds.get((leg.from_.id.strip(), leg.to.id.strip())), leg.maximum_speed
        if was and now and now < was:
            where = f"from {leg.from_.name or leg.from_.id} to {leg.to.name or leg.to.id}"
            yield f"The line speed falls from {was:g} to {now:g} km/h {where}."
        for each in leg.speed_restrictions:
            yield f"Restriction {each.id} sets {each.speed_kmh} km/h on the old way, {each.extent}."


def day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
