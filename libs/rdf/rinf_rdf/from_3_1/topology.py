"""Finds which parts lie on the same stretch of the network's linear elements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

from rinf_rdf.from_3_1.rewriter import Rewriter
from rinf_rdf.terms import TYPE, era
from rinf_rdf.values.scalars import numeral

NET_REFERENCE = era("netReference")
_FIRST, _REST = (TYPE.replace("#type", name) for name in ("#first", "#rest"))


class _Stretch(NamedTuple):
    element: str
    start: float = -inf
    end: float = inf

    def overlaps(self, other: "_Stretch") -> bool:
        """Return whether they overlap. Stretches that only touch do not, but a spot at a stretch's end is on it."""
        shared = min(self.end, other.end) - max(self.start, other.start)
        return shared > 0 or (shared == 0 and self.start == self.end)


class Topology:
    def __init__(self, rewriter: Rewriter, parents: Iterable[str]) -> None:
        self._rewriter = rewriter
        self._on: dict[str, list[tuple[_Stretch, str]]] = defaultdict(list)
        for parent in parents:
            for stretch in self._stretches(parent):
                self._on[stretch.element].append((stretch, parent))

    def overlapping(self, subject: str) -> list[str]:
        pairs = ((own, *other) for own in self._stretches(subject) for other in self._on[own.element])
        return sorted({parent for own, stretch, parent in pairs if own.overlaps(stretch)})

    def _stretches(self, subject: str) -> Iterator[_Stretch]:
        for reference in self._rewriter.graph.objects(subject, NET_REFERENCE):
            for each in (reference, *self._members(reference, era("includes"))):
                if spot := self._spot(each):
                    yield spot
                yield from self._along(each)

    def _along(self, reference: str) -> Iterator[_Stretch]:
        """Yield a linear reference's stretches. An element with only one end on it counts whole, for lack of a side."""
        ends = (self._spot(self._rewriter.first(reference, era(name))) for name in ("startsAt", "endsAt"))
        start, end = ends
        if start and end and start.element == end.element:
            yield _Stretch(start.element, min(start.start, end.start), max(start.end, end.end))
        else:
            yield from map(_Stretch, self._members(reference, era("hasSequence")))

    def _spot(self, reference: str | None) -> _Stretch | None:
        first = self._rewriter.first
        coordinate = first(reference, era("hasTopoCoordinate")) or reference
        element = first(coordinate, era("onLinearElement"))
        offset = numeral(first(coordinate, era("offsetFromOrigin")))
        return _Stretch(element, float(offset), float(offset)) if element and offset else None

    def _members(self, subject: str, predicate: str) -> Iterator[str]:
        """Yield the values of a predicate, whether they are given as an RDF list or one by one."""
        first = self._rewriter.first
        for term in self._rewriter.graph.objects(subject, predicate):
            cell: str | None = term
            seen = set()
            while cell not in seen and (member := first(cell, _FIRST)):
                yield member
                seen.add(cell)
                cell = first(cell, _REST)
            if not seen and not term.endswith("#nil>"):
                yield term
