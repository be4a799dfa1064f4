"""Resolves an object's locations, at whatever level, to places on the finest net elements."""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_railml.document import Document
from rinf_railml.node import Node
from rinf_railml.topology.elements import Measure, NetElement, read_elements, read_measure
from rinf_topology.network import Stretch

_DIRECTIONS = {"normal": True, "reverse": False}
_TOLERANCE_M = 1


class Span(NamedTuple):
    stretch: Stretch
    """From the location's begin to its end."""
    forward: bool | None = None
    """Whether it applies to trains that leave the element's origin, or to the others. None for both."""
    is_exact: bool = True
    """If not, the object lies somewhere on the stretch."""


class Spot(NamedTuple):
    element: str
    offset_m: float
    forward: bool | None = None


class Locator:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.elements = read_elements(document)
        self._leaves: dict[str, list[NetElement]] = {}

    def leaves(self, element: NetElement) -> list[NetElement]:
        """Return the finest elements that an element consists of."""
        if not element.parts:
            return [element]
        if element.node.id not in self._leaves:
            seen: dict[NetElement, None] = {}
            pending = [element]
            while pending:
                if (current := pending.pop()) not in seen:
                    seen[current] = None
                    pending += [self.elements[id] for id in reversed(current.parts) if id in self.elements]
            self.document.spend(len(seen))
            self._leaves[element.node.id] = [each for each in seen if not each.parts]
        self.document.spend(len(self._leaves[element.node.id]))
        return self._leaves[element.node.id]

    def whole(self, element: NetElement) -> list[Stretch]:
        return [Stretch(leaf.node.id, 0, leaf.length_m) for leaf in self.leaves(element)]

    def measure_at(self, element: str, offset_m: float, system: str | None = None) -> Measure | None:
        known = self.elements[element]
        return known.measure_at(offset_m / known.length_m, system)

    def spans(self, node: Node) -> list[Span]:
        """Return what an object's linear, area and network locations cover."""
        spans: list[Span] = []
        for location in node.find("linearLocation", "areaLocation"):
            direction = _DIRECTIONS.get(location.get("applicationDirection") or "")
            for piece in sorted(
                location.find("associatedNetElement"), key=lambda p: p.number("sequence") or 0
            ):
                if element := self.element_of(node, piece):
                    spans += self._spans_on(node, element, piece, direction)
        for location in node.find("networkLocation"):
            network = self.document.lookup(location.get("networkRef"), "network")
            ids = (
                [id for level in network.find("level") for id in level.refs("networkResource")]
                if network
                else []
            )
            covered = (self.elements[id] for id in ids if id in self.elements)
            spans += map(Span, dict.fromkeys(each for element in covered for each in self.whole(element)))
            self.document.spend(len(ids))
        return spans

    def spots(self, node: Node) -> list[Spot]:
        """Return an object's spot locations that give a position."""
        spots: list[Spot] = []
        for location in node.find("spotLocation"):
            if (element := self.element_of(node, location)) is None:
                continue
            forward = _DIRECTIONS.get(location.get("applicationDirection") or "")
            measure = read_measure(self.document, location.first("linearCoordinate"))
            if element.parts:
                spots += self._spots_in(element, location, measure, forward)
            elif (offset := _offset(element, location, "", measure)) is not None:
                spots.append(Spot(element.node.id, self._on_element(node, element, offset), forward))
        return spots

    def reach(self, node: Node) -> list[Span]:
        """Return all that an object may concern: its spans, its spots, or else the elements that it names."""
        if found := self.spans(node) or [
            Span(Stretch(s.element, s.offset_m, s.offset_m)) for s in self.spots(node)
        ]:
            return found
        named = filter(None, (self.element_of(node, location) for location in node.find("spotLocation")))
        return [Span(stretch, is_exact=False) for element in named for stretch in self.whole(element)]

    def element_of(self, node: Node, location: Node) -> NetElement | None:
        id = location.get("netElementRef") or ""
        if id not in self.elements:
            self.document.omit(
                node, "A location names a net element that the file lacks.", f"It is {id[:80]!r}."
            )
        return self.elements.get(id)

    def _on_element(self, node: Node, element: NetElement, offset: float) -> float:
        if not -_TOLERANCE_M <= offset <= element.length_m + _TOLERANCE_M:
            detail = (
                f"It lies {offset:.10g} m along {element.node.id[:80]}, which has {element.length_m:.10g} m."
            )
            self.document.assume(
                node, "It lies beyond an end of its net element, and is moved to that end.", detail
            )
        return round(min(max(offset, 0), element.length_m), 3)

    def _spans_on(
        self, node: Node, element: NetElement, piece: Node, direction: bool | None
    ) -> Iterator[Span]:
        keeps = piece.boolean("keepsOrientation") is not False
        measures = [
            read_measure(self.document, piece.first(f"linearCoordinate{end}")) for end in ("Begin", "End")
        ]
        if element.parts:
            yield from self._spans_in(element, piece, measures, keeps, direction)
            return
        ends, is_exact = [0.0, element.length_m][:: 1 if keeps else -1], True
        for index, end in enumerate(("Begin", "End")):
            if (offset := _offset(element, piece, end, measures[index], clamp=True)) is not None:
                ends[index] = self._on_element(node, element, offset)
            elif (
                piece.peek(f"pos{end}")
                or piece.peek(f"intrinsicCoord{end}")
                or piece.first(f"linearCoordinate{end}")
            ):
                is_exact = False
        if not is_exact:
            ends = [0.0, element.length_m]
        yield _span(
            Stretch(element.node.id, *(ends if keeps else sorted(ends, reverse=True))),
            keeps,
            direction,
            is_exact,
        )

    def _spans_in(
        self,
        element: NetElement,
        piece: Node,
        measures: list[Measure | None],
        keeps: bool,
        direction: bool | None,
    ) -> Iterator[Span]:
        """Yield the parts of a collection that lie between two bounds. Only kilometres tell which those are."""
        fractions = [_fraction(element, piece, end) for end in ("Begin", "End")]
        begin, end = (
            measure or (None if fraction is None else element.measure_at(fraction))
            for measure, fraction in zip(measures, fractions, strict=True)
        )
        is_whole = set(fractions) == {0, 1} or (fractions == [None, None] and not begin and not end)
        system = begin[0] if begin and end and begin[0] == end[0] else next(iter(element.marks), "")
        own = element.measures(system)
        low, high = sorted((begin[1], end[1])) if begin and end and begin[0] == end[0] else (0.0, -1.0)
        is_whole = is_whole or bool(own and low <= min(own) and max(own) <= high)
        for leaf in self.leaves(element):
            theirs = leaf.measures(system)
            is_oriented = len(own) > 1 and len(theirs) > 1 and not element.is_node
            agrees = not is_oriented or (own[0] < own[-1]) == (theirs[0] < theirs[-1])
            ends = [0.0, leaf.length_m]
            is_cut = not is_whole and len(theirs) > 1 and low <= high
            if is_cut:
                if min(theirs) >= high or max(theirs) <= low:
                    continue
                ends = sorted(_offset_at(leaf, (system, metres), clamp=True) or 0 for metres in (low, high))
            stretch = Stretch(
                leaf.node.id, *(round(each, 3) for each in ends[:: 1 if keeps == agrees else -1])
            )
            yield _span(stretch, keeps == agrees, direction, is_whole or is_cut)

    def _spots_in(
        self, element: NetElement, location: Node, measure: Measure | None, forward: bool | None
    ) -> Iterator[Spot]:
        fraction, leaves = _fraction(element, location, ""), self.leaves(element)
        measure = measure or (None if fraction is None else element.measure_at(fraction))
        own = element.measures(measure[0]) if measure else []
        for leaf in leaves:
            if measure and (offset := _offset_at(leaf, measure)) is not None:
                theirs = leaf.measures(measure[0])
                turned = len(own) > 1 and (own[0] < own[-1]) != (theirs[0] < theirs[-1])
                yield Spot(leaf.node.id, round(offset, 3), None if forward is None else forward != turned)
            elif len(leaves) == 1 and fraction is not None and not element.is_node:
                yield Spot(leaf.node.id, round(min(max(fraction, 0), 1) * leaf.length_m, 3), forward)


def _span(stretch: Stretch, keeps: bool, direction: bool | None, is_exact: bool) -> Span:
    """`normal` is the way from the begin to the end. Files that say `reverse` list either end first."""
    forward = None if direction is None else stretch.start <= stretch.end if direction else not keeps
    return Span(stretch, forward, is_exact)


def _fraction(element: NetElement, location: Node, end: str) -> float | None:
    offset, fraction = location.number(f"pos{end}"), location.number(f"intrinsicCoord{end}")
    if offset is not None and (element.is_measured or offset == 0):
        return offset / element.length_m
    return fraction


def _offset(
    element: NetElement, location: Node, end: str, measure: Measure | None, *, clamp: bool = False
) -> float | None:
    if (fraction := _fraction(element, location, end)) is not None:
        return fraction * element.length_m
    return _offset_at(element, measure, clamp=clamp) if measure else None


def _offset_at(element: NetElement, measure: Measure, *, clamp: bool = False) -> float | None:
    """Return the offset of a measure. With `clamp`, one beyond an end of the element is at that end."""
    system, metres = measure
    marks, known = element.marks.get(system), element.measures(system)
    if clamp and marks and (marks[0][0], marks[-1][0]) == (0, 1):
        metres = min(max(metres, min(known)), max(known))
    fraction = element.fraction_at((system, metres))
    return None if fraction is None else fraction * element.length_m
