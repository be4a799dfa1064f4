"""The tracks of a layout as chains of pieces, and where a place on a linear element lies on them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_contracts.etcs import Direction
from rinf_etcs.drafting.site import Site, Use
from rinf_etcs.drafting.tracks.junctions import Junction, PieceEnd
from rinf_etcs.paths import round_mm
from rinf_topology.network import Stretch
from rinf_topology.pieces import Step


@dataclass(eq=False)
class Chain:
    """The pieces of one track of the register that follow one another without taking a branch."""

    use: Use | None
    steps: list[Step] = field(default_factory=list)
    length_m: float = 0
    id: str = ""


class Place(NamedTuple):
    chain: Chain
    at_m: float
    direction: Direction


class Run(NamedTuple):
    chain: Chain
    from_m: float
    to_m: float
    is_aligned: bool
    """The chain runs away from the element's origin."""


class Plan:
    def __init__(self, site: Site, junctions: list[Junction]) -> None:
        self._site, self._graph = site, site.graph
        self._onward: dict[PieceEnd, PieceEnd] = {}
        self.joints: list[tuple[PieceEnd, PieceEnd]] = []
        for toe, straight, *_ in junctions:
            if site.uses[toe.piece] is site.uses[straight.piece]:
                self._onward |= {toe: straight, straight: toe}
            else:
                self.joints.append((toe, straight))
        self._starts: dict[int, tuple[Chain, float, bool]] = {}
        self.chains = [self._chain(piece) for piece in sorted(site.uses) if piece not in self._starts]

    def leaving(self, end: PieceEnd) -> Place:
        """Return the place of a piece's end, with the direction of a train that leaves by it."""
        return self._place(end.piece, self._graph.stretch(end).end, end.forward)

    def place(self, element: str, offset_m: float, forward: bool = True) -> Place | None:
        """Return a spot's place, if it is in the layout. Between two tracks, it is on the one that a train leaves."""
        offset = min(max(offset_m, 0), self._site.network.length(element) or 0)
        pieces = [
            piece for piece, _ in self._graph.steps(Stretch(element, offset, offset)) if piece in self._starts
        ]
        return self._place(pieces[0 if forward else -1], offset, forward) if pieces else None

    def runs(self, stretch: Stretch) -> Iterator[Run]:
        for piece, _ in self._graph.steps(stretch):
            if piece in self._starts:
                own = self._graph.pieces[piece]
                ends = (max(own.low, stretch.low), min(own.high, stretch.high))
                one, other = (self._place(piece, offset, True) for offset in ends)
                if one.at_m != other.at_m:
                    from_m, to_m = sorted((one.at_m, other.at_m))
                    yield Run(one.chain, from_m, to_m, one.direction is Direction.FORWARD)

    def extents(self, stretches: Iterable[Stretch]) -> list[Run]:
        """Return what the stretches cover, as one run for each unbroken part of a chain."""
        by_chain: dict[Chain, list[Run]] = {}
        for run in (run for stretch in stretches for run in self.runs(stretch)):
            by_chain.setdefault(run.chain, []).append(run)
        joined: list[Run] = []
        for run in (run for runs in by_chain.values() for run in sorted(runs, key=lambda run: run.from_m)):
            if joined and joined[-1].chain is run.chain and run.from_m <= joined[-1].to_m:
                joined[-1] = joined[-1]._replace(to_m=max(run.to_m, joined[-1].to_m))
            else:
                joined.append(run)
        return joined

    def _place(self, piece: int, offset: float, forward: bool) -> Place:
        chain, start_m, is_aligned = self._starts[piece]
        own = self._graph.pieces[piece]
        at_m = round_mm(start_m + (offset - own.start if is_aligned else own.end - offset))
        direction = Direction.FORWARD if forward == is_aligned else Direction.BACKWARD
        return Place(chain, min(max(at_m, 0), chain.length_m), direction)

    def _chain(self, piece: int) -> Chain:
        first = Step(piece, True)
        while (before := self._onward.get(first.reversed)) and before.piece != piece:
            first = before
        chain, metres = Chain(self._site.uses[piece]), 0.0
        step: Step | None = first
        while step and step.piece not in self._starts:
            self._starts[step.piece] = (chain, metres, step.forward)
            chain.steps.append(step)
            metres += self._graph.length(step.piece)
            following = self._onward.get(step)
            step = following and following.reversed
        if step:  # A ring.
            self.joints.append((chain.steps[-1], first.reversed))
        chain.length_m = max(round_mm(metres), 0.001)
        return chain
