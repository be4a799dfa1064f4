"""What the temporary speed restrictions of a day do to legs, and to the costs of a search."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from rinf_contracts.restrictions import RestrictedSpan, SpeedRestriction
from rinf_query.planning.network.day_graph import Costs, Layout
from rinf_query.planning.network.elements import Section, Track
from rinf_query.planning.routes.models import LegRestriction
from rinf_query.planning.routes.passages import Passage

_SectionKey = tuple[str, str, str, str]


@dataclass(frozen=True)
class Effects:
    """On the arcs of one layout. The first three arrays have an entry for each slow piece."""

    arcs: NDArray[np.intp]
    km: Costs
    speeds: Costs
    closed: list[int]
    adrift: list[SpeedRestriction]
    """Those that lie on a section or a track which the dataset does not have on the day."""

    def lost_hours(self, layout: Layout, top_speed: float) -> Costs:
        usual = np.minimum(layout.arcs["speed"][self.arcs].astype(float), top_speed)
        return np.asarray(self.km * (1 / np.minimum(self.speeds, usual) - 1 / usual))


class Restrictions:
    def __init__(self, restrictions: Iterable[SpeedRestriction]) -> None:
        self._spans: dict[_SectionKey, list[tuple[SpeedRestriction, RestrictedSpan]]] = defaultdict(list)
        self._in_points: dict[str, list[SpeedRestriction]] = defaultdict(list)
        for restriction in restrictions:
            for point in restriction.points:
                self._in_points[point.strip()].append(restriction)
            for span in restriction.spans:
                self._spans[restriction.dataset, *span.identity].append((restriction, span))
        self._effects: WeakKeyDictionary[Layout, Effects] = WeakKeyDictionary()

    def on(self, section: Section, track: Track, forward: bool) -> list[LegRestriction]:
        """In running order."""
        spans = self._spans.get((section.dataset, section.line, section.start, section.end))
        if not spans:
            return []
        met = [
            _on_leg(restriction, span, (section.length_km or 0) * 1000, forward)
            for restriction, span in spans
            if span.direction in ("both", "forward" if forward else "backward") and _covers(span, track)
        ]
        return sorted(met, key=lambda each: each.from_m)

    def doubts(self, layout: Layout, passages: Sequence[Passage]) -> list[str]:
        """A restriction must not vanish in silence when its section is split or its track renamed."""
        adrift = self.effects(layout).adrift
        lines = {(each.section.dataset, each.section.line) for each in passages} if adrift else set()
        return [
            f"Speed restriction {each.id} may apply too, but its section or track has changed: {each.in_words()}."
            for each in adrift
            if any((each.dataset, span.line) in lines for span in each.spans)
        ]

    def in_points(self, passages: Sequence[Passage]) -> list[str]:
        """A route does not say which of a layout's tracks it takes through a station, so it can only warn."""
        passed = dict.fromkeys(id.strip() for each in passages for id in (each.from_id, each.to_id))
        return [
            f"Speed restriction {each.id} applies in {point}, and is not in the running time: {each.in_words()}."
            for point in passed
            for each in self._in_points.get(point, ())
        ]

    def effects(self, layout: Layout) -> Effects:
        if layout not in self._effects:
            self._effects[layout] = self._effects_on(layout)
        return self._effects[layout]

    def _effects_on(self, layout: Layout) -> Effects:
        pieces: list[tuple[int, float, int]] = []
        closed, adrift = [], {}
        for key, spans in self._spans.items():
            arcs = {arc: layout.track_of(arc) for arc in _arcs_of(layout, key)}
            for arc, (section, track) in arcs.items():
                met = self.on(section, track, layout.arcs["forward"].item(arc))
                if any(each.speed_kmh == 0 for each in met):
                    closed.append(arc)
                else:
                    pieces += [(arc, km, speed) for km, speed in slow_pieces(met)]
            for restriction, span in spans:
                if not any(_covers(span, track) for _, track in arcs.values()):
                    adrift[restriction.dataset, restriction.id] = restriction
        slowed, km, speeds = np.array(pieces, float).reshape(-1, 3).T
        return Effects(slowed.astype(np.intp), km, speeds, closed, list(adrift.values()))


def slow_pieces(met: Sequence[LegRestriction]) -> Iterator[tuple[float, int]]:
    """Lengths in km with their speeds. Where restrictions overlap, the lowest holds."""
    for begin, end in pairwise(sorted({metres for each in met for metres in (each.from_m, each.to_m)})):
        if speeds := [each.speed_kmh for each in met if each.from_m <= begin and end <= each.to_m]:
            yield (end - begin) / 1000, min(speeds)


def lost_hours(met: Sequence[LegRestriction], usual_speed: float) -> float:
    return sum(km * max(1 / speed - 1 / usual_speed, 0) if speed else inf for km, speed in slow_pieces(met))


def _covers(span: RestrictedSpan, track: Track) -> bool:
    return not span.tracks or track.id in span.tracks


def _arcs_of(layout: Layout, key: _SectionKey) -> Iterator[int]:
    graph, (dataset, _, start, end) = layout.graph, key
    for node in {graph.nodes.get(graph.node_id(dataset, id)) for id in (start, end)}:
        for arc in () if node is None else layout.leaving(node):
            section = graph.sections[layout.arcs["section"].item(arc)]
            if (section.dataset, *section.identity) == key:
                yield arc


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
    )
