"""Chooses the tracks inside points that suit a train, on a route whose sections are settled."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from math import inf

import numpy as np
from msgspec.structs import replace

from rinf_compatibility import CheckOutcome, platform_outcomes, track_profile, verdict_of
from rinf_contracts.network import Kind, Part
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.platforms import passed_tracks, running_tracks, stop_tracks
from rinf_query.planning.network.day_graph import Costs
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.junctions import Junction, section_track
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.tracks.steps import Call, Run, Turn
from rinf_query.planning.network.tracks.survey.courses import StationTrack
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.network.tracks.walks import divide
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Itinerary
from rinf_query.planning.routes.passages import LegPassage

PENALTIES = {CheckOutcome.RESTRICTED: 3.0, CheckOutcome.UNKNOWN: 6.0, CheckOutcome.INCOMPATIBLE: 1e5}
"""What each kilometre with such an outcome counts more, and each platform and reversal."""
LEAST_KM = 0.1


def suiting_costs(
    journey: Journey, graph: TrackGraph, path: ArcPath, train: Train, outcome: Callable[[int], CheckOutcome]
) -> Costs:
    """Return costs that keep to the path's sections and points, and are higher where the train suits less."""
    arcs, steps = graph.arcs, [graph.step(arc) for arc in path]
    directed = arcs["section"] * 2 + arcs["forward"]
    on_section = arcs["section"] >= 0
    allowed = graph.is_open_line.copy()
    passed = {visit.node for visit in divide(graph, path)[0]}
    allowed[[arc for node in passed for arc in graph.steps_in(node)]] = True
    allowed &= ~on_section & ~graph.is_siding
    allowed |= on_section & np.isin(directed, directed[path])
    allowed[path] = True
    costs = np.where(allowed, journey.costs(), inf)

    open_arcs = np.flatnonzero(costs < inf)
    numbers, indices = np.unique(arcs["profile"][open_arcs], return_inverse=True)
    penalties = np.array([PENALTIES.get(outcome(number), 0) for number in numbers.tolist()])
    costs[open_arcs] += penalties[indices] * np.maximum(arcs["km"][open_arcs], LEAST_KM)

    plain = journey.costs()
    for node in {step.site.node for step in steps if isinstance(step, Turn)}:
        for arc in graph.turns_in(node):
            is_short = (
                isinstance(turn := graph.step(arc), Turn) and (train.total_length_m or 0) > turn.place.room_m
            )
            costs[arc] = plain[arc] + is_short * PENALTIES[CheckOutcome.UNKNOWN]
    for node, arrives in ((journey.stops[0], False), (journey.stops[-1], True)):
        for arc in graph.steps_in(node):
            if isinstance(call := graph.step(arc), Call) and call.arrives == arrives:
                costs[arc] += call_penalty(train, call, journey.moment.on)
    for node in set(journey.calls).difference((journey.stops[0], journey.stops[-1])):
        _prefer_platforms(costs, graph, node, train, journey.moment.on)
    return costs


def call_penalty(train: Train, call: Call, day: date) -> float:
    """Return what it counts more to start or end a route at this place, by how little its platforms suit."""
    tracks = [*stop_tracks(call.stop, day)] or [Part(Kind.POINT_TRACK)]
    return min(_platform_penalty(train, track) for track in tracks)


def _prefer_platforms(costs: Costs, graph: TrackGraph, node: str, train: Train, day: date) -> None:
    """At a stop on the way, raise the cost of each track by how little its platforms suit the train."""
    sites, penalties = graph.sites.get(node, []), dict[StationTrack, float]()
    runs = {arc: run for arc in graph.steps_in(node) if isinstance(run := graph.step(arc), Run)}
    for arc, run in runs.items():
        for station in (each for each in run.piece.stations if each.node == node):
            if station not in penalties:
                tracks = passed_tracks(sites, (station,), [*runs.values()], day) or [Part(Kind.POINT_TRACK)]
                penalties[station] = min(_platform_penalty(train, track) for track in tracks)
        if own := [penalties[each] for each in run.piece.stations if each in penalties]:
            costs[arc] += min(own) * max(run.metres / 1000, LEAST_KM)


def _platform_penalty(train: Train, track: Part) -> float:
    return sum(PENALTIES.get(outcome, 0) for outcome in platform_outcomes(train, track))


def other_connections(
    passages: Sequence[LegPassage], train: Train, stops: Collection[str] = ()
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Where a point's connections lead over a track that the train cannot use, yield the leg and other tracks.

    At a stop, those with the platforms that suit it best come first.
    """
    for index, (passage, following) in enumerate(pairwise(passages)):
        if not (passage.point_tracks and (point := passage.to_point)):
            continue
        barred = barred_tracks(point, passage.day, train)
        attempts = [barred]
        if point.id in stops:
            attempts.insert(0, barred | _worse_platforms(train, running_tracks(point, passage.day)))
        for without in attempts:
            if without.isdisjoint(passage.point_tracks):
                break
            ends = (section_track(each.section, each.track) for each in (passage, following))
            if others := Junction([point], passage.day, without).between(*ends):
                yield index, others
                break


def take_connections(itinerary: Itinerary, connections: Iterable[tuple[int, tuple[str, ...]]]) -> None:
    for index, tracks in connections:
        itinerary.passages[index] = replace(itinerary.passages[index], point_tracks=tracks)
        itinerary.legs[index].point_tracks = list(tracks)
        if itinerary.path:
            itinerary.path.points[index + 1]["tracks"] = list(tracks)


def barred_tracks(point: GraphPoint, day: date, train: Train) -> set[str]:
    """Return the IDs of a point's tracks that are incompatible with the train."""
    return {
        track.id
        for track in point.tracks
        if track.valid.covers(day)
        and verdict_of(train, track_profile(track.check_inputs, point.id)) is CheckOutcome.INCOMPATIBLE
    }


def _worse_platforms(train: Train, tracks: dict[str, Part]) -> set[str]:
    penalties = {id: _platform_penalty(train, track) for id, track in tracks.items()}
    return {id for id, penalty in penalties.items() if penalty > min(penalties.values())}
