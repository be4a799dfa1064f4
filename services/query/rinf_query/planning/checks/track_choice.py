"""Chooses the tracks inside points that suit a train, on a route whose sections are settled."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import pairwise
from math import inf

import numpy as np
from msgspec.structs import replace

from rinf_compatibility import CheckOutcome, platform_outcomes, track_profile, verdict_of
from rinf_contracts.network import Kind, Part
from rinf_contracts.vehicles import Train
from rinf_query.planning.network.day_graph import Costs
from rinf_query.planning.network.junctions import Junction, section_track
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.placements import location_of
from rinf_query.planning.network.tracks.steps import Call, Turn
from rinf_query.planning.network.tracks.survey.sites import Stop
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.network.tracks.walks import divide
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Itinerary

_PENALTIES = {CheckOutcome.RESTRICTED: 3.0, CheckOutcome.UNKNOWN: 6.0, CheckOutcome.INCOMPATIBLE: 1e5}
"""What each kilometre with such an outcome counts more, and each platform and reversal."""
_LEAST_KM = 0.1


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
    penalties = np.array([_PENALTIES.get(outcome(number), 0) for number in numbers.tolist()])
    costs[open_arcs] += penalties[indices] * np.maximum(arcs["km"][open_arcs], _LEAST_KM)

    plain = journey.costs()
    for node in {step.site.node for step in steps if isinstance(step, Turn)}:
        for arc in graph.turns_in(node):
            is_short = (
                isinstance(turn := graph.step(arc), Turn) and (train.total_length_m or 0) > turn.place.room_m
            )
            costs[arc] = plain[arc] + is_short * _PENALTIES[CheckOutcome.UNKNOWN]
    for node, arrives in ((journey.stops[0], False), (journey.stops[-1], True)):
        for arc in graph.steps_in(node):
            if isinstance(call := graph.step(arc), Call) and call.arrives == arrives:
                tracks = [*stop_tracks(call.stop, journey.moment.on)] or [Part(Kind.POINT_TRACK)]
                costs[arc] += min(_platform_penalty(train, track) for track in tracks)
    return costs


def _platform_penalty(train: Train, track: Part) -> float:
    return sum(_PENALTIES.get(outcome, 0) for outcome in platform_outcomes(train, track))


def stop_tracks(stop: Stop, day: date) -> Iterator[Part]:
    """Yield the tracks at a stop, without the platforms that lie on their course through other points."""
    for station in stop.tracks:
        own = next(held for track, held in stop.site.own if track is station)
        here = {stop.site.layout.name(key)[1] for key in (stop.spot.element, *(each.element for each in own))}
        for track in station.point.part(day).parts:
            if (
                track.kind is station.track.check_inputs.kind
                and track.identity()[0].strip() == station.track.id
            ):
                platforms = [part for part in track.parts if part.kind is Kind.PLATFORM]
                kept = [each for each in platforms if not (its := location_of(each)) or its.elements() & here]
                yield replace(track, parts=kept)


def choose_connections(itinerary: Itinerary, train: Train) -> None:
    """Where a point's connections lead over a track that the train cannot use, take others if there are any."""
    passages = itinerary.passages
    for index, (passage, following) in enumerate(pairwise(passages)):
        if not (passage.point_tracks and (point := passage.to_point)):
            continue
        barred = {
            track.id
            for track in point.tracks
            if track.valid.covers(passage.day)
            and verdict_of(train, track_profile(track.check_inputs)) is CheckOutcome.INCOMPATIBLE
        }
        if barred.intersection(passage.point_tracks):
            ends = (section_track(each.section, each.track) for each in (passage, following))
            if others := Junction([point], passage.day, barred).between(*ends):
                passages[index] = replace(passage, point_tracks=others)
                itinerary.legs[index].point_tracks = list(others)
                if itinerary.path:
                    itinerary.path.points[index + 1]["tracks"] = list(others)
