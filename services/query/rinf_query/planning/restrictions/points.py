"""Finds what a closure in an operational point takes out of use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from rinf_contracts.network import Kind
from rinf_contracts.restrictions import PointSpan, SpeedRestriction
from rinf_query.planning.network.day_graph import DayGraph
from rinf_query.planning.network.elements import ClosedTracks, GraphPoint, TrackNames
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.tracks.steps import Call, Run, Step
from rinf_query.planning.network.tracks.survey.courses import StationTrack
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.restrictions.stand_ins import points_of


class PointClosures:
    """The closures in the points of one network on one day."""

    def __init__(self, restrictions: Iterable[SpeedRestriction], graph: NetworkGraph, day: date) -> None:
        self.causes: dict[GraphPoint, list[SpeedRestriction]] = defaultdict(list)
        self._names: dict[GraphPoint, TrackNames] = defaultdict(frozenset)
        self._impassable: set[GraphPoint] = set()
        for restriction in restrictions:
            for span in restriction.point_spans if restriction.speed_kmh == 0 else ():
                for point in points_of(span, graph, restriction.dataset, day):
                    self._add(restriction, span, point, track_names(point, day))
        self.tracks: ClosedTracks = frozenset(
            each for each in self._names.items() if each[0] not in self._impassable
        )
        """The closed tracks of the points that can still be passed."""

    def _add(self, cause: SpeedRestriction, span: PointSpan, point: GraphPoint, held: TrackNames) -> None:
        self.causes[point].append(cause)
        self._names[point] |= _covered(span, held)
        running = {name for name in held if name[0] is Kind.POINT_TRACK}
        if span.is_whole or (running and running <= self._names[point]):
            self._impassable.add(point)

    def closed_arcs(self, day_graph: DayGraph) -> dict[int, GraphPoint]:
        """Return the arcs that no train may take, each with the point whose closure bars it."""
        points = filter(day_graph.includes, self._impassable)
        closed = {arc: point for point in points for arc in _arcs_at(day_graph, point)}
        if isinstance(day_graph, TrackGraph):
            nodes = {day_graph.graph.node_id(point.dataset, point.id) for point in self._names}
            for number, step in enumerate(day_graph.steps) if nodes & day_graph.sites.keys() else ():
                for group in _station_choices(step):
                    if all(map(self._is_closed, group)):
                        closed[day_graph.first_step + number] = group[0].point
        return closed

    def _is_closed(self, station: StationTrack) -> bool:
        return (station.track.check_inputs.kind, station.track.id) in self._names.get(station.point, ())


def track_names(point: GraphPoint, day: date) -> TrackNames:
    parts = (part for part in point.part(day).parts if part.kind in (Kind.POINT_TRACK, Kind.SIDING))
    return frozenset((part.kind, part.identity()[0].strip()) for part in parts)


def named_by(span: PointSpan) -> TrackNames:
    named = ((Kind.POINT_TRACK, span.tracks), (Kind.SIDING, span.sidings))
    return frozenset((kind, id.strip()) for kind, ids in named for id in ids)


def _covered(span: PointSpan, held: TrackNames) -> TrackNames:
    """Return the tracks that a span names. If one is gone, any running track that is new may be that one."""
    if span.is_whole:
        return held
    named = named_by(span)
    if all(kind is Kind.SIDING for kind, _ in named - held):
        return named
    others = {id.strip() for id in span.other_tracks}
    return named | {(kind, id) for kind, id in held if kind is Kind.POINT_TRACK and id not in others}


def _arcs_at(day_graph: DayGraph, point: GraphPoint) -> Iterator[int]:
    """Yield the arcs into and out of a point, except those of a neighbour that describes the point itself."""
    graph, id = day_graph.graph, day_graph.graph.node_id(point.dataset, point.id)
    others = {each.dataset for each in graph.descriptions(id) if day_graph.includes(each)} - {point.dataset}
    leaving = day_graph.leaving(graph.nodes[id]) if id in graph.nodes else ()
    for arc in (*np.flatnonzero(day_graph.entering([id])).tolist(), *leaving):
        step = day_graph.step(arc) if isinstance(day_graph, TrackGraph) else None
        if step is None:
            owner = day_graph.track_of(arc)[0].dataset
        else:
            owner = step.piece.name[0] if isinstance(step, Run) else step.site.dataset
        if owner not in others:
            yield arc


def _station_choices(step: Step) -> list[tuple[StationTrack, ...]]:
    if isinstance(step, Run):
        return step.station_choices()
    return [step.stop.tracks] if isinstance(step, Call) and step.stop.tracks else []
