"""Linear elements cut into pieces, so that each piece belongs wholly to whatever lies on it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from rinf_topology.elements import End
from rinf_topology.network import Stretch, TrackNetwork


class Step(NamedTuple):
    """A run over a piece. `forward` is away from its element's origin."""

    piece: int
    forward: bool

    @property
    def reversed(self) -> "Step":
        return Step(self.piece, not self.forward)


class PieceGraph:
    """Cuts at both ends of each of the `cuts`. One of no length becomes a piece of no length."""

    def __init__(self, network: TrackNetwork, cuts: Iterable[Stretch]) -> None:
        offsets: dict[str, set[float]] = defaultdict(set)
        spots: dict[str, set[float]] = defaultdict(set)
        for cut in cuts:
            (spots if cut.start == cut.end else offsets)[cut.element].update((cut.start, cut.end))
        self.pieces: list[Stretch] = []
        self._ranges: dict[str, range] = {}
        for id, element in network.elements.items():
            if length := element.length_m:
                marks = [*({0, length} | offsets[id] | spots[id]), *spots[id]]
                first = len(self.pieces)
                self.pieces += (
                    Stretch(id, *ends) for ends in pairwise(sorted(m for m in marks if 0 <= m <= length))
                )
                self._ranges[id] = range(first, len(self.pieces))
        self._moves: dict[Step, list[Step]] = defaultdict(list)
        for relation in network.relations:
            for leaving, entering in relation.moves():
                if leaving.element in self._ranges and entering.element in self._ranges:
                    onward = self._moves[self._entering(leaving).reversed]
                    onward += [step] if (step := self._entering(entering)) not in onward else []
        self._neighbours: dict[Step, list[Step]] = defaultdict(list)
        for step, onward in self._moves.items():
            for other in onward:
                self._neighbours[step].append(other)
                if step.reversed not in self._moves.get(other.reversed, ()):
                    self._neighbours[other.reversed].append(step.reversed)

    def length(self, piece: int) -> float:
        return self.pieces[piece].end - self.pieces[piece].start

    def stretch(self, step: Step) -> Stretch:
        element, low, high = self.pieces[step.piece]
        return Stretch(element, low, high) if step.forward else Stretch(element, high, low)

    def steps(self, stretch: Stretch) -> list[Step]:
        """Return the pieces that a stretch covers, in its order. For a spot, those that it is on or between."""
        indexes = self._ranges.get(stretch.element, range(0))
        first = bisect_left(indexes, stretch.low, key=lambda index: self.pieces[index].end)
        found = []
        for index in indexes[first:]:
            if (piece := self.pieces[index]).start > stretch.high:
                break
            if stretch.overlaps(piece) or piece.overlaps(stretch):
                found.append(Step(index, stretch.start <= stretch.end))
        return found if stretch.start <= stretch.end else found[::-1]

    def onward(self, step: Step) -> list[Step]:
        """Return where a train may go next, without reversing."""
        return self._inner(step) or self._moves.get(step, [])

    def joined(self, step: Step) -> list[Step]:
        """Return what follows, whichever way trains may pass."""
        return self._inner(step) or self._neighbours.get(step, [])

    def neighbours(self, piece: int) -> Iterator[int]:
        return (step.piece for forward in (False, True) for step in self.joined(Step(piece, forward)))

    def touching(self, piece: int) -> Iterator[int]:
        """Yield the neighbours, and the other legs of a switch of which the piece is one."""
        for step in (step for forward in (False, True) for step in self.joined(Step(piece, forward))):
            yield step.piece
            yield from (leg.piece for leg in self.joined(step.reversed) if leg.piece != piece)

    def _inner(self, step: Step) -> list[Step]:
        following = step.piece + (1 if step.forward else -1)
        return [Step(following, step.forward)] * (following in self._ranges[self.pieces[step.piece].element])

    def _entering(self, end: End) -> Step:
        return Step(self._ranges[end.element][0 if end.at_origin else -1], end.at_origin)
