"""The layout must show every border that its boards and tracks imply (3.2.1 l, m)."""

from rinf_contracts.etcs import Direction, MarkerKind, RbcBorder, Spot, TrackKind
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import TrackPosition, position_of
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Outcomes, RuleList
from rinf_etcs.rules.tolerances import SEARCH_M, metres

rules = RuleList()

_BORDER_SIGNED = {MarkerKind.LEVEL_CHANGE: "entry", MarkerKind.LEVEL_EXIT: "exit"}


@rules.must("3.2.1 l")
def level_border_shown(context: RuleContext) -> Outcomes:
    """Require a border for each board that marks one. A board that is only misplaced is reported under 3.18."""
    for board in context.layout.marker_boards:
        if (kind := _BORDER_SIGNED.get(board.kind)) is None:
            continue
        nearby = context.borders.around(position_of(board), SEARCH_M, "same")
        if not any(border.kind == kind for border in nearby):
            yield Breach(
                board,
                f"This board marks an {kind} border, but none for its direction lies within {metres(SEARCH_M)}. "
                "Add it to level_borders, or remove the board.",
            )


@rules.must("3.2.1 m")
def rbc_border_shown(context: RuleContext) -> Outcomes:
    tracks, borders = context.tracks, context.spots(context.layout.rbc_borders)
    for border in borders:
        if border.from_rbc == border.to_rbc:
            yield Breach(
                border, f"The border hands over from {border.from_rbc} to itself. Name the other RBC."
            )
    starts = context.spots(
        Spot(id=track.id, track=track.id, at_m=0)
        for track in tracks.values()
        if track.rbc and track.kind is not TrackKind.SIDING
    )
    reported = set()
    for start in starts:
        for direction in Direction:
            place = TrackPosition(start.track, 0, direction)
            other = next((each for _, each in starts.onward(place) if each is not start), start)
            for heading, left, entered in ((place, start, other), (place.reversed(), other, start)):
                from_rbc, to_rbc = tracks[left.track].rbc, tracks[entered.track].rbc
                if from_rbc == to_rbc or (left.id, entered.id) in reported:
                    continue
                if not any(border.to_rbc == to_rbc for border in _borders_passed(borders, heading)):
                    reported.add((left.id, entered.id))
                    yield Breach(
                        start,
                        f"Trains run from {from_rbc} on track {left.id} to {to_rbc} on track {entered.id}, and pass "
                        f"no border to {to_rbc}. Add it to rbc_borders, or correct the tracks' rbc.",
                        heading.direction,
                    )


def _borders_passed(borders: SpotIndex[RbcBorder], place: TrackPosition) -> list[RbcBorder]:
    """Return the borders ahead and behind: those of the two directions may lie a whole section apart (3.6.6)."""
    ahead, behind = borders.onward(place, "same"), borders.onward(place.reversed(), "opposite")
    return [border for _, border in (*ahead, *behind)]
