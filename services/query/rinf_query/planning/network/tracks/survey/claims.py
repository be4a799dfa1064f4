"""Which points and sections lie on each linear element, and which a train meets first from a place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_topology.elements import End
from rinf_topology.network import Stretch

_MAX_ELEMENTS_AHEAD = 200


class Claim(NamedTuple):
    stretch: Stretch
    points: tuple[str, ...]
    """The point that lies there, or the start and the end of the section whose track runs along the stretch."""


class Sighting(NamedTuple):
    distance: float
    points: tuple[str, ...]
    """For a section's track: in the order in which the train would pass them."""


class Claims:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._on: dict[str, list[Claim]] = defaultdict(list)

    def add(self, stretches: Iterable[Stretch], *points: str) -> None:
        for stretch in stretches:
            self._on[stretch.element].append(Claim(stretch, points))

    def overlapping(self, stretch: Stretch) -> list[Claim]:
        return [claim for claim in self._on.get(stretch.element, ()) if claim.stretch.overlaps(stretch)]

    def ahead(self, spot: Spot, ends: tuple[str, str], *, rising: bool) -> Iterator[Sighting]:
        """Yield what lies beyond an end of a track, as far as either of its section's `ends` or another section."""
        layout, seen = self._layout, set[End]()
        waiting = [(0.0, spot.element, spot.offset, rising)]
        while waiting and len(seen) < _MAX_ELEMENTS_AHEAD:
            distance, element, offset, rising = heappop(waiting)
            for gap, points in sorted(self._along(element, offset, rising=rising)):
                yield Sighting(distance + gap, points)
                if points[0] in ends if len(points) == 1 else set(points) != set(ends):
                    break
            else:
                distance += layout.lengths[element] - offset if rising else offset
                leaving = End(element, not rising)
                for relation in layout.relations.get(leaving, ()):
                    onward = relation.b if relation.a == leaving else relation.a
                    if (
                        onward not in seen
                        and onward.element in layout.lengths
                        and self._leads_on(leaving, onward)
                    ):
                        seen.add(onward)
                        entry = 0.0 if onward.at_origin else layout.lengths[onward.element]
                        heappush(waiting, (distance, onward.element, entry, onward.at_origin))

    def _leads_on(self, leaving: End, onward: End) -> bool:
        """Return whether the two follow each other, passable or not. The two branches of a switch do not."""
        relations = self._layout.relations[leaving]
        passable = [each for each in relations if each.navigability in ("Both", "AB", "BA")]
        return not passable or any(onward in (each.a, each.b) for each in passable)

    def _along(self, element: str, offset: float, *, rising: bool) -> Iterator[tuple[float, tuple[str, ...]]]:
        for stretch, points in self._on.get(element, ()):
            low, high = stretch.low - offset, stretch.high - offset
            near, far = (low, high) if rising else (-high, -low)
            if far > 0 or near == far == 0:
                yield max(near, 0), points if (stretch.end > stretch.start) == rising else points[::-1]
