"""Which things lie on the same stretch of the network's linear elements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

from rinf_rdf.from_3_1.rewriter import Rewriting
from rinf_rdf.terms import TYPE, era
from rinf_rdf.values.scalars import numeral

NET_REFERENCE = era("netReference")
_FIRST, _REST = (TYPE.replace("#type", name) for name in ("#first", "#rest"))


class _Stretch(NamedTuple):
    element: str
    start: float = -inf
    end: float = inf

    def overlaps(self, other: "_Stretch") -> bool:
        """Stretches that only touch are neighbours, but a spot at the end of a stretch is on it."""
        shared = min(self.end, other.end) - max(self.start, other.start)
        return shared > 0 or (shared == 0 and self.start == self.end)


class Topology:
    def __init__(self, rewriting: Rewriting, holders: Iterable[str]) -> None:
        self._rewriting = rewriting
        self._on: dict[str, list[tuple[_Stretch, str]]] = defaultdict(list)
        for holder in holders:
            for stretch in self._stretches(holder):
                self._on[stretch.element].append((stretch, holder))

    def overlapping(self, subject: str) -> list[str]:
        stretches = self._stretches(subject)
        return sorted(
            {holder for own in stretches for each, holder in self._on[own.element] if own.overlaps(each)}
        )

    def _stretches(self, subject: str) -> Iterator[_Stretch]:
        for reference in self._rewriting.graph.objects(subject, NET_REFERENCE):
            for each in (reference, *self._members(reference, era("includes"))):
                if spot := self._spot(each):
                    yield spot
                yield from self._along(each)

    def _along(self, reference: str) -> Iterator[_Stretch]:
        """An element on which only one end lies counts whole: which side is meant depends on its neighbours."""
        ends = (self._spot(self._rewriting.first(reference, era(name))) for name in ("startsAt", "endsAt"))
        start, end = ends
        if start and end and start.element == end.element:
            yield _Stretch(start.element, min(start.start, end.start), max(start.end, end.end))
        else:
            yield from map(_Stretch, self._members(reference, era("hasSequence")))

    def _spot(self, reference: str | None) -> _Stretch | None:
        first = self._rewriting.first
        coordinate = first(reference, era("hasTopoCoordinate")) or reference
        element = first(coordinate, era("onLinearElement"))
        offset = numeral(first(coordinate, era("offsetFromOrigin")))
        return _Stretch(element, float(offset), float(offset)) if element and offset else None

    def _members(self, subject: str, predicate: str) -> Iterator[str]:
        """Of an RDF list, or given one by one."""
        first = self._rewriting.first
        for term in self._rewriting.graph.objects(subject, predicate):
            cell: str | None = term
            seen = set()
            while cell not in seen and (member := first(cell, _FIRST)):
                yield member
                seen.add(cell)
                cell = first(cell, _REST)
            if not seen and not term.endswith("#nil>"):
                yield term
