"""A vehicle must not come out of sidings elsewhere, or turned round, without passing a group (3.17.6)."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.etcs import BaliseGroup, Direction, Named, Signal, TrackEnd, TrackKind
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import TrackPosition
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Outcomes, RuleList
from rinf_etcs.rules.tolerances import AT_M

rules = RuleList()

Piece = tuple[str, int]
"""A track's id, and the index of one of the parts into which groups or signals cut it."""


class _Link(NamedTuple):
    one: TrackPosition
    other: TrackPosition
    switch: Named | None


@rules.must("3.17.6")
def group_at_siding_entry(context: RuleContext) -> Outcomes:
    neighbours: dict[Piece, set[Piece]] = defaultdict(set)
    mouths: dict[Piece, list[_Link]] = defaultdict(list)
    for link in _links(context):
        for near, far in ((link.one, link.other), (link.other, link.one)):
            if context.kind_of(near.track) is not TrackKind.SIDING:
                continue
            if context.kind_of(far.track) is TrackKind.SIDING:
                neighbours[_piece(context.groups, near)].add(_piece(context.groups, far))
            elif context.in_area(far) and (link.switch or not context.groups.around(far, AT_M)):
                mouths[_piece(context.groups, near)].append(_Link(near, far, link.switch))
    seen: set[Piece] = set()
    for start in list(mouths):
        if start not in seen:
            yard = _connected(start, neighbours)
            seen |= yard
            yield from _check_yard(
                context, yard, [mouth for piece in sorted(yard) for mouth in mouths[piece]]
            )


def _check_yard(context: RuleContext, yard: set[Piece], mouths: list[_Link]) -> Outcomes:
    if any(context.tracks[name].turntable and not context.groups.on(name) for name, _ in yard):
        risk = "be turned on the turntable"
    elif len({_piece(context.main_signals, mouth.other) for mouth in mouths}) > 1:
        risk = "come out between other signals"
    else:
        return
    for mouth in mouths:
        into_siding = Direction.BACKWARD if mouth.one.at_m else Direction.FORWARD
        yield Breach(
            mouth.switch or context.tracks[mouth.one.track],
            f"A balise group is due where siding {mouth.one.track} joins track {mouth.other.track}: "
            f"a vehicle can enter here and {risk} without passing one.",
            mouth.other.direction if mouth.switch else into_siding,
        )


def _links(context: RuleContext) -> Iterator[_Link]:
    def place(end: TrackEnd) -> TrackPosition:
        return context.geometry.entering(end)._replace(direction=Direction.FORWARD)

    for joint in context.layout.joints:
        yield _Link(place(joint.from_), place(joint.to), None)
    for switch in context.layout.switches:
        yield _Link(context.geometry.at_toe(switch), place(switch.branch), switch)


def _piece(cuts: SpotIndex[BaliseGroup] | SpotIndex[Signal], place: TrackPosition) -> Piece:
    # An object at the very start of a track still separates the rest from what joins it there.
    places = sorted(each.at_m for each in cuts.on(place.track))
    return place.track, bisect(places, place.at_m) if place.at_m else 0


def _connected(start: Piece, neighbours: dict[Piece, set[Piece]]) -> set[Piece]:
    found, pending = {start}, [start]
    while pending:
        new = neighbours[pending.pop()] - found
        found |= new
        pending += new
    return found
