"""A set of linear elements and their relations, on which references are resolved to stretches."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, Self

from rinf_contracts.catalogue.geometry import Path
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology.references import Extent, NetReference, Place, extents_in
from rinf_topology.elements import End, LinearElement, NetRelation
from rinf_topology.geometry import Coordinates, paths_of, piece_of


class Stretch(NamedTuple):
    """A piece of a linear element between two offsets. `end` is the smaller if it runs towards the origin."""

    element: str
    start: float
    end: float

    @property
    def low(self) -> float:
        return min(self.start, self.end)

    @property
    def high(self) -> float:
        return max(self.start, self.end)

    def overlaps(self, other: "Stretch") -> bool:
        """Return whether they overlap. Stretches that only touch do not, but a spot at a stretch's end is on it."""
        shared = min(self.high, other.high) - max(self.low, other.low)
        return self.element == other.element and (shared > 0 or (shared == 0 and self.start == self.end))


class Resolved(NamedTuple):
    stretches: tuple[Stretch, ...]
    """From the extent's start to its end."""
    is_exact: bool
    """False if an element or its length is unknown, or two in the sequence do not meet. Those then count whole."""


class TrackNetwork:
    """Holds one description of each element, so pass those of one day where periods matter."""

    def __init__(self, elements: Iterable[LinearElement], relations: Iterable[NetRelation]) -> None:
        self.elements = {element.id: element for element in elements}
        self.relations = list(relations)
        self._meeting: dict[End, dict[End, bool]] = defaultdict(dict)
        for relation in self.relations:
            is_navigable = bool(relation.moves())
            for one, other in ((relation.a, relation.b), (relation.b, relation.a)):
                self._meeting[one][other] = is_navigable or self._meeting[one].get(other, False)

    @classmethod
    def of(cls, parts: Iterable[Part]) -> Self:
        """Build the network of the linear elements and net relations among the parts."""
        elements, relations = [], []
        for part in parts:
            if part.kind is Kind.LINEAR_ELEMENT:
                elements.append(LinearElement.of(part))
            elif part.kind is Kind.NET_RELATION and (relation := NetRelation.of(part)):
                relations.append(relation)
        return cls(elements, relations)

    def meeting(self, end: End) -> Iterable[End]:
        """Return the ends that have a relation with this one, navigable or not."""
        return self._meeting.get(end, {}).keys()

    def length(self, element: str) -> float | None:
        known = self.elements.get(element)
        return known.length_m if known else None

    def stretches(self, reference: NetReference) -> list[Stretch]:
        """Return all that a reference covers. A point is a stretch of no length."""
        if isinstance(reference, Place):
            element, offset = _id(reference), reference.offset_m
            return [Stretch(element, offset, offset)] if element and offset is not None else []
        return [stretch for extent in extents_in(reference) for stretch in self.resolve(extent).stretches]

    def resolve(self, extent: Extent) -> Resolved:
        """Find the side on which the extent enters each element, from the relations between them."""
        ids = sequence_of(extent)
        if not ids:
            return Resolved((), is_exact=False)
        start, end = (
            place.offset_m if _id(place) and place else None for place in (extent.start, extent.end)
        )
        sides = self._entry_sides(ids) if len(ids) > 1 else [True]
        stretches = []
        for index, id in enumerate(ids):
            length = self.length(id) or 0.0
            entry, exit = (0.0, length) if sides is None or sides[index] else (length, 0.0)
            if sides is not None:
                entry = start if index == 0 and start is not None else entry
                exit = end if index == len(ids) - 1 and end is not None else exit
            stretches.append(Stretch(id, entry, exit))
        return Resolved(
            tuple(stretches), sides is not None and all(self.length(id) is not None for id in ids)
        )

    def _entry_sides(self, ids: Sequence[str]) -> list[bool] | None:
        """Return whether each element is entered at its origin. Of several ways, take the one most navigable."""
        blocked = {True: 0, False: 0}
        came_from: list[dict[bool, bool]] = []
        for before, id in pairwise(ids):
            options = sorted(
                (count + (not is_navigable), entry.at_origin, side)
                for side, count in blocked.items()
                for entry, is_navigable in self._meeting.get(End(before, not side), {}).items()
                if entry.element == id
            )
            if not options:
                return None
            blocked = {at_origin: count for count, at_origin, _ in reversed(options)}
            came_from.append({at_origin: side for _, at_origin, side in reversed(options)})
        sides = [min(blocked, key=lambda side: (blocked[side], not side))]
        for step in reversed(came_from):
            sides.append(step[sides[-1]])
        return sides[::-1]

    def course(self, stretch: Stretch) -> Path:
        """Return a stretch's line on the map, or an empty one if its element has none."""
        element = self.elements.get(stretch.element)
        if element is None or not element.course:
            return ()
        if not element.length_m:
            return element.course
        return piece_of(element.course, stretch.start / element.length_m, stretch.end / element.length_m)

    def paths(self, reference: NetReference) -> tuple[Path, ...]:
        """Return a reference's own geometry, or else the course of what it covers."""
        return paths_of(reference.geometry) or tuple(
            filter(None, map(self.course, self.stretches(reference)))
        )

    def position(self, element: str, offset: float) -> Coordinates | None:
        course = self.course(Stretch(element, offset, offset))
        return course[0] if course else None


def _id(place: Place | None) -> str | None:
    return (place.element or "").strip() or None if place else None


def sequence_of(extent: Extent) -> list[str]:
    """Return the extent's elements from start to end. Files leave out the outer ones, or list them backwards."""
    ids = [id.strip() for id in extent.elements]
    first, last = _id(extent.start), _id(extent.end)
    if ids and first != ids[0] and last != ids[-1] and (first == ids[-1] or last == ids[0]):
        ids.reverse()
    return [id for id, _ in groupby(filter(None, [first, *ids, last]))]
