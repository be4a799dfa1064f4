"""What a file claims along its net elements, cut into the segments of one track."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from rinf_contracts.values import Period
from rinf_railml.document import Document
from rinf_railml.node import Node
from rinf_railml.topology.locations import Span
from rinf_topology.network import Stretch

Value = TypeVar("Value")

_LEAST_SEGMENT_M = 0.5
"""A shorter gap between two claims comes from rounding."""


@dataclass(frozen=True, slots=True, eq=False)
class Claim(Generic[Value]):
    node: Node
    value: Value
    span: Span
    period: Period


class Segment(NamedTuple, Generic[Value]):
    stretch: Stretch
    """In the direction of the track."""
    claims: list[Claim[Value]]


class Coverage(NamedTuple, Generic[Value]):
    segments: list[Segment[Value]]
    limits: list[Claim[Value]]
    """The claims that hold at a spot, or at an unknown place. They can narrow a value, but never give one."""

    @property
    def is_complete(self) -> bool:
        return bool(self.segments) and all(segment.claims for segment in self.segments)

    @property
    def claims(self) -> list[Claim[Value]]:
        return [*(claim for segment in self.segments for claim in segment.claims), *self.limits]


class Claims(Generic[Value]):
    """The claims about one parameter."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._by_element: dict[str, list[Claim[Value]]] = defaultdict(list)
        self.unused: dict[Node, None] = {}
        """The objects whose claims have met no track so far."""

    def add(self, node: Node, value: Value, spans: Iterable[Span]) -> None:
        period = self._document.period(node.visit())
        self.unused[node] = None
        for span in spans:
            self._by_element[span.stretch.element].append(Claim(node, value, span, period))

    def on(self, stretches: Iterable[Stretch]) -> Iterator[Claim[Value]]:
        for stretch in stretches:
            claims = self._by_element.get(stretch.element, ())
            self._document.spend(len(claims) // 4)
            yield from (claim for claim in claims if claim.span.stretch.overlaps(stretch))

    def coverage(self, stretches: Sequence[Stretch], period: Period | None = None) -> Coverage[Value]:
        """Return the claims along a track. No claim may start or end within `period`."""
        coverage: Coverage[Value] = Coverage([], [])
        for stretch in stretches:
            exact: list[Claim[Value]] = []
            for claim in self.on([stretch]):
                self.unused.pop(claim.node, None)
                if period is None or claim.period.overlaps(period):
                    is_limit = not claim.span.is_exact or claim.span.stretch.start == claim.span.stretch.end
                    (coverage.limits if is_limit else exact).append(claim)
            coverage.segments.extend(self._segments(stretch, exact))
        return coverage

    def _segments(self, stretch: Stretch, claims: list[Claim[Value]]) -> list[Segment[Value]]:
        ends = (end for claim in claims for end in claim.span.stretch[1:])
        cuts = sorted({stretch.low, stretch.high, *(end for end in ends if stretch.low < end < stretch.high)})
        covering: list[list[Claim[Value]]] = [[] for _ in cuts[1:]]
        for claim in claims:
            covered = covering[
                bisect_left(cuts, claim.span.stretch.low) : bisect_left(cuts, claim.span.stretch.high)
            ]
            self._document.spend(len(covered))
            for each in covered:
                each.append(claim)
        way = 1 if stretch.start <= stretch.end else -1
        return [
            Segment(Stretch(stretch.element, *ends[::way]), own)
            for ends, own in zip(pairwise(cuts), covering, strict=True)
            if ends[1] - ends[0] >= min(_LEAST_SEGMENT_M, stretch.high - stretch.low)
        ][::way]
