"""Turns the relations between pieces into the joints and switches of a layout."""

from collections.abc import Iterator
from math import atan2, cos, radians
from typing import NamedTuple

from rinf_contracts.network import Kind
from rinf_etcs.drafting.site import Site
from rinf_etcs.drafting.survey import SwitchLeg
from rinf_topology.elements import End
from rinf_topology.pieces import Step

PieceEnd = Step
"""An end of a piece, as the run that leaves by it."""


class Junction(NamedTuple):
    """A place where pieces meet. Two of them run through, and each other one branches off."""

    toe: PieceEnd
    straight: PieceEnd
    facing: list[PieceEnd]
    """The branches for a train that comes from `toe`."""
    trailing: list[PieceEnd]
    """The branches for a train that comes from `straight`. With these, it is a slip."""
    is_straight_stated: bool
    is_exact: bool
    """False if the layout permits a movement here that the relations do not."""


class JunctionFinder:
    def __init__(self, site: Site, legs: list[SwitchLeg]) -> None:
        self._site, self._graph = site, site.graph
        self._legs = {leg.ends: leg for leg in legs}

    def junctions(self) -> Iterator[Junction]:
        seen: set[PieceEnd] = set()
        for first in (Step(piece, forward) for piece in sorted(self._site.uses) for forward in (False, True)):
            if first in seen:
                continue
            sides, ends = {first: True}, [first]
            for end in ends:
                for other in self._meeting(end):
                    if other not in sides:
                        sides[other] = not sides[end]
                        ends.append(other)
            seen.update(ends)
            if len(ends) > 1:
                near, far = sorted(
                    ([end for end in ends if sides[end] is side] for side in (True, False)), key=len
                )
                yield self._junction(near, far)

    def leg(self, one: PieceEnd, other: PieceEnd) -> SwitchLeg | None:
        return self._legs.get(
            frozenset(End(self._graph.pieces[e.piece].element, not e.forward) for e in (one, other))
        )

    def _meeting(self, end: PieceEnd) -> list[PieceEnd]:
        return [step.reversed for step in self._graph.joined(end) if step.piece in self._site.uses]

    def _junction(self, near: list[PieceEnd], far: list[PieceEnd]) -> Junction:
        pairs = [(one, other) for one in near for other in self._meeting(one) if other in far]
        toe, straight = max(pairs, key=self._straightness) if len(pairs) > 1 else pairs[0]
        moves = sum(
            other.reversed in self._graph.onward(one) and one.reversed in self._graph.onward(other)
            for one, other in pairs
        )
        leg = self.leg(toe, straight)
        return Junction(
            toe,
            straight,
            [end for end in far if end != straight],
            [end for end in near if end != toe],
            is_straight_stated=bool(leg and leg.is_straight),
            is_exact=moves == len(near) * len(far),
        )

    def _straightness(self, pair: tuple[PieceEnd, PieceEnd]) -> tuple[float, ...]:
        leg = self.leg(*pair)
        one, other = (self._site.uses[end.piece] for end in pair)
        tracks = [use.track for use in (one, other) if use and use.track]
        headings = [self._heading(end) for end in pair]
        alignment = 0.0 if headings[0] is None or headings[1] is None else -cos(headings[0] - headings[1])
        return (
            bool(leg and leg.is_straight),
            round(alignment, 4),
            len(tracks) == 2 and tracks[0].identity() == tracks[1].identity(),
            sum(track.kind is not Kind.SIDING for track in tracks),
            sum(self._graph.length(end.piece) for end in pair),
        )

    def _heading(self, end: PieceEnd) -> float | None:
        """Return the bearing, in radians, from an end to a place some 30 m into its piece."""
        element, start, last = self._graph.stretch(end)
        inner = last + max(-30, min(30, start - last))
        one, other = (self._site.network.position(element, offset) for offset in (last, inner))
        if one is None or other is None or one == other:
            return None
        return atan2(other[1] - one[1], (other[0] - one[0]) * cos(radians(one[1])))
