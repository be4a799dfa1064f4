"""Applies the temporary speed restrictions of a day to legs, and to the costs of a search."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import compress, pairwise
from math import inf
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from rinf_contracts.restrictions import RestrictedSpan, SpeedRestriction
from rinf_query.planning.network.day_graph import Costs, DayGraph
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.courses import extent_of
from rinf_query.planning.restrictions.points import PointClosures
from rinf_query.planning.restrictions.replacements import is_outdated, replacing_spans
from rinf_query.planning.restrictions.stand_ins import stand_ins_of
from rinf_query.planning.routes.models import LegRestriction
from rinf_query.planning.routes.passages import LegPassage, datasets_of, points_of
from rinf_query.planning.successions.restrictions import followed

_SectionKey = tuple[str, str, str, str]
_MAX_SUBSETS = 16


@dataclass(frozen=True)
class RestrictionEffects:
    """The effects on the arcs of one `DayGraph`. The first three arrays have an entry for each slow piece."""

    arcs: NDArray[np.intp]
    km: Costs
    speeds: Costs
    closed: list[int]
    closed_in_points: dict[int, GraphPoint]
    """Those of the closed arcs that a closure in a point bars."""
    unmatched: list[SpeedRestriction]
    """The restrictions on a section or a track that the dataset does not have on the day."""

    def lost_hours(self, day_graph: DayGraph, top_speed: float) -> Costs:
        usual = np.minimum(day_graph.arcs["speed"][self.arcs].astype(float), top_speed)
        return np.asarray(self.km * (1 / np.minimum(self.speeds, usual) - 1 / usual))


class Restrictions:
    def __init__(self, restrictions: Iterable[SpeedRestriction]) -> None:
        self._spans: dict[_SectionKey, list[tuple[SpeedRestriction, RestrictedSpan]]] = defaultdict(list)
        self._in_points: dict[str, list[SpeedRestriction]] = defaultdict(list)
        self.all = list(restrictions)
        for restriction in self.all:
            for point in restriction.points:
                self._in_points[point.strip()].append(restriction)
            for span in restriction.spans:
                self._spans[restriction.dataset, *span.identity].append((restriction, span))
        self._effects: WeakKeyDictionary[DayGraph, RestrictionEffects] = WeakKeyDictionary()
        self._placed: WeakKeyDictionary[NetworkGraph, dict[date, Restrictions]] = WeakKeyDictionary()
        self._subsets: dict[tuple[bool, ...], Restrictions] = {}
        self._outdated: list[SpeedRestriction] = []
        self.in_points = PointClosures((), NetworkGraph(), date.min)
        """The closures in points. Only `placed_on` finds them."""

    def during(self, first: datetime, last: datetime) -> "Restrictions":
        """Return those that apply at any time from `first` to `last`."""
        kept = tuple(each.overlaps(first, last) for each in self.all)
        if all(kept):
            return self
        if (subset := self._subsets.get(kept)) is None:
            if len(self._subsets) >= _MAX_SUBSETS:
                self._subsets.clear()
            subset = self._subsets[kept] = Restrictions(compress(self.all, kept))
        return subset

    def placed_on(self, graph: NetworkGraph, day: date) -> "Restrictions":
        """Return them with their closures in points, and with a closure on whatever has replaced its track."""
        known = self._placed.setdefault(graph, {})
        if day not in known:
            placed = Restrictions(followed(each, graph, day) for each in self.all)
            placed.in_points = PointClosures(placed.all, graph, day)
            for each in placed.all:
                if (each.speed_kmh == 0 or each.point_spans) and is_outdated(each, graph, day):
                    placed._outdated.append(each)
                    for span in replacing_spans(each, graph, day) if each.speed_kmh == 0 else ():
                        placed._spans[each.dataset, *span.identity].append((each, span))
                    for id in stand_ins_of(each, graph, day):
                        placed._in_points[id].append(each)
            known[day] = placed
        return known[day]

    def has_changed_place(self, dataset: str, id: str) -> bool:
        return any((each.dataset, each.id) == (dataset, id) for each in self._outdated)

    def on(self, section: GraphSection, track: GraphTrack, forward: bool) -> list[LegRestriction]:
        """Return the restrictions on a track in one direction, in running order."""
        spans = self._spans.get((section.dataset, section.line, section.start, section.end))
        if not spans:
            return []
        met = [
            _on_leg(restriction, span, (section.length_km or 0) * 1000, forward)
            for restriction, span in spans
            if span.direction in ("both", "forward" if forward else "backward") and _covers(span, track)
        ]
        return sorted(met, key=lambda each: each.from_m)

    def on_leg(self, passage: LegPassage) -> list[LegRestriction]:
        """Return the restrictions on all tracks that a leg uses. On a part of a section, their metres are estimated."""
        way = passage.way
        if way is None or not way.is_on_elements:
            return self.on(passage.section, passage.track, passage.forward)
        used = dict.fromkeys((run.line, run.is_forward) for run in way.runs)
        found = (self.on(line.section, line.track, forward) for line, forward in used if line)
        met = sorted(
            {each.id: each for some in found for each in some}.values(), key=lambda each: each.from_m
        )
        if way.covers == "section" or not met:
            return met
        whole, length = (passage.section.length_km or 0) * 1000, (way.length_km or 0) * 1000
        skipped = min(_share_before(way.runs) * whole, max(whole - length, 0))
        return [
            each.model_copy(update={"from_m": round(begin, 1), "to_m": round(end, 1), "estimated": True})
            for each in met
            if (begin := max(each.from_m - skipped, 0)) < (end := min(each.to_m - skipped, length))
        ]

    def unmatched_warnings(self, day_graph: DayGraph, passages: Sequence[LegPassage]) -> list[str]:
        """Warn of restrictions whose section was split or whose track was renamed, so that none vanishes silently."""
        unmatched = self.effects(day_graph).unmatched
        lines = {(each.section.dataset, each.section.line) for each in passages} if unmatched else set()
        return [
            f"Speed restriction {each.id} may apply too, but its section or track has changed: {each.in_words()}."
            for each in unmatched
            if any((each.dataset, line) in lines for line in _lines_of(each))
        ]

    def in_point(self, id: str, datasets: Container[str]) -> list[SpeedRestriction]:
        """Return those in a point. One in the register's tracks counts only on a route over its own dataset."""
        return [
            each for each in self._in_points.get(id.strip(), ()) if not each.point or each.dataset in datasets
        ]

    def slow_in_points(self, passages: Sequence[LegPassage]) -> list[SpeedRestriction]:
        """Return those that slow running tracks of the points passed."""
        if not self._in_points:
            return []
        datasets, ids = datasets_of(passages), (id for id, _ in points_of(passages))
        found = (each for id in ids for each in self.in_point(id, datasets))
        return [each for each in found if each.point and each.speed_kmh and (each.tracks or not each.sidings)]

    def point_warnings(self, passages: Sequence[LegPassage]) -> list[str]:
        """Warn of restrictions inside the points passed. They have no length, so they cost no time."""
        datasets = datasets_of(passages) if self._in_points else ()
        passed = dict.fromkeys(id.strip() for each in passages for id in (each.from_id, each.to_id))
        return [
            f"Speed restriction {each.id} closes tracks in {point}, so the train must take others: {each.in_words()}."
            if each.point and not each.speed_kmh
            else f"Speed restriction {each.id} applies in {point}, and is not in the running time: {each.in_words()}."
            for point in passed
            for each in self.in_point(point, datasets)
        ]

    def effects(self, day_graph: DayGraph) -> RestrictionEffects:
        if day_graph not in self._effects:
            self._effects[day_graph] = self._effects_on(day_graph)
        return self._effects[day_graph]

    def _effects_on(self, day_graph: DayGraph) -> RestrictionEffects:
        pieces: list[tuple[int, float, int]] = []
        closed, unmatched = [], {(each.dataset, each.id): each for each in self._outdated}
        for key, spans in self._spans.items():
            arcs = {arc: day_graph.track_of(arc) for arc in day_graph.arcs_of_section(key)}
            for arc, (section, track) in arcs.items():
                met = self.on(section, track, day_graph.arcs["forward"].item(arc))
                if any(each.speed_kmh == 0 for each in met):
                    closed.append(arc)
                else:
                    share = day_graph.share_of_track(arc)
                    pieces += [(arc, km * share, speed) for km, speed in slow_pieces(met)]
            for restriction, span in spans:
                if not any(_covers(span, track) for _, track in arcs.values()):
                    unmatched[restriction.dataset, restriction.id] = restriction
        slowed, km, speeds = np.array(pieces, float).reshape(-1, 3).T
        in_points = self.in_points.closed_arcs(day_graph)
        return RestrictionEffects(
            slowed.astype(np.intp), km, speeds, [*closed, *in_points], in_points, list(unmatched.values())
        )


def slow_pieces(met: Sequence[LegRestriction]) -> Iterator[tuple[float, int]]:
    """Yield the length in km and the speed of each restricted piece. Where restrictions overlap, the lowest holds."""
    for begin, end in pairwise(sorted({metres for each in met for metres in (each.from_m, each.to_m)})):
        if speeds := [each.speed_kmh for each in met if each.from_m <= begin and end <= each.to_m]:
            yield (end - begin) / 1000, min(speeds)


def lost_hours(met: Sequence[LegRestriction], usual_speed: float) -> float:
    return sum(km * max(1 / speed - 1 / usual_speed, 0) if speed else inf for km, speed in slow_pieces(met))


def _share_before(runs: Sequence[Run]) -> float:
    """Return how much of its track lies behind the first run on a section."""
    run, line = next((run, run.line) for run in runs if run.line)
    offset, before = run.piece.low if run.rising else run.piece.high, 0.0
    for stretch in extent_of(line):
        if stretch.element == run.piece.element and stretch.low <= offset <= stretch.high:
            before += abs(offset - stretch.start)
            break
        before += stretch.high - stretch.low
    return before / line.metres if run.is_forward else 1 - before / line.metres


def _lines_of(restriction: SpeedRestriction) -> set[str]:
    return {span.line for span in restriction.spans}.union(*(span.lines for span in restriction.point_spans))


def _covers(span: RestrictedSpan, track: GraphTrack) -> bool:
    return not span.tracks or track.id in span.tracks


def _on_leg(
    restriction: SpeedRestriction, span: RestrictedSpan, length_m: float, forward: bool
) -> LegRestriction:
    begin, end = min(span.from_m, length_m), min(span.to_m, length_m)
    return LegRestriction(
        id=restriction.id,
        speed_kmh=restriction.speed_kmh,
        from_m=round(begin if forward else length_m - end, 1),
        to_m=round(end if forward else length_m - begin, 1),
        estimated=span.estimated,
        extent=restriction.extent,
        valid_until=restriction.valid_until,
        long_term=restriction.long_term,
        note=restriction.note,
        times=restriction.times if restriction.starts_at or restriction.ends_at else None,
    )
