"""The fixed boards of ETCS (3.18)."""

from collections.abc import Iterable

from rinf_contracts.etcs import DirectedSpot, MarkerBoard, MarkerKind, SignalKind
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import position_of
from rinf_etcs.rules.balises.stations import first_switch_m, leads_to_equipped_line
from rinf_etcs.rules.borders.entries import manual_entries
from rinf_etcs.rules.context import TRAIN_SIGNALS, RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, SEARCH_M, Window, metres

rules = RuleList()


@rules.must("3.18.1")
def stop_marker(context: RuleContext) -> Outcomes:
    ends = [end for end in context.layout.ends_of_authority if end.absolute_stop]
    inside = (end for end in ends if context.in_area(position_of(end)))
    return _board_at(context, inside, MarkerKind.STOP, "end of authority, which stands in for a main signal")


@rules.must("3.18.1")
def stray_stop_marker(context: RuleContext) -> Outcomes:
    ends = context.spots(end for end in context.layout.ends_of_authority if end.absolute_stop)
    for board in _boards(context, MarkerKind.STOP):
        if not board.justification and not ends.around(position_of(board), AT_M, "same"):
            yield Breach(
                board,
                f"No end of authority with absolute_stop lies within {metres(AT_M)} of this stop marker. "
                "Remove it, or give the agreed justification.",
            )


@rules.must("3.18.1")
def stop_marker_name(context: RuleContext) -> Outcomes:
    for board in _boards(context, MarkerKind.STOP):
        if not board.name:
            yield Breach(
                board, "The stop marker has no name. It must bear the one that a main signal here would."
            )


@rules.must("3.18.2")
def level_change_board(context: RuleContext) -> Outcomes:
    automatic = (border for border in context.entries if border.automatic)
    return _board_at(context, automatic, MarkerKind.LEVEL_CHANGE, "entry border")


@rules.must("3.18.3")
def manual_entry_board(context: RuleContext) -> Outcomes:
    boards = _boards(context, MarkerKind.MANUAL_ENTRY)
    for entry in manual_entries(context):
        if isinstance(entry, Missing):
            yield entry
        elif (switch_m := first_switch_m(context, entry[1])) is None:
            yield Missing("the first switch of the station", entry[1])
        elif not boards.first(context.straight_on(position_of(entry[1]), switch_m), "same"):
            yield Breach(
                entry[1],
                f"A manual_entry board is due in the {metres(switch_m)} between this signal and the start of "
                "the first switch. There is none.",
            )


@rules.should("3.18.3")
def manual_entry_board_at_group(context: RuleContext) -> Outcomes:
    for board in _boards(context, MarkerKind.MANUAL_ENTRY):
        if not context.groups.around(position_of(board), NEAR_M):
            yield Breach(
                board,
                f"The board should stand near the entry's balise group. None lies within {metres(NEAR_M)}.",
            )


@rules.must("3.18.4")
def level_announcement_board(context: RuleContext) -> Outcomes:
    boards = _boards(context, MarkerKind.LEVEL_ANNOUNCEMENT)
    changes = _boards(context, MarkerKind.LEVEL_CHANGE)
    for border in (border for border in context.entries if border.automatic):
        if (window := _announcement_window(context)) is None:
            yield Missing("line.braking_distance_m")
            return
        change = next(iter(changes.around(position_of(border), AT_M, "same")), border)
        back = position_of(change).reversed()
        for path in context.train_paths(back, window.high_m):
            if any(window.contains(away_m) for away_m, _ in boards.along(path, "opposite")):
                continue
            if path.length_m >= window.low_m:
                found = boards.first(context.straight_on(back, 2 * window.high_m), "opposite")
                there = f"{found[1].id} stands {metres(found[0])} before it" if found else "There is none"
                if path.end.track != context.straight_on(back, window.high_m).end.track:
                    there = f"There is none on the approach from track {path.end.track}"
                yield Breach(border, f"A level_announcement board is due {window} before the entry. {there}.")
            elif not context.is_dead_end(path):
                yield Missing("the track up to a braking distance before", border)


@rules.should("3.18.4")
def level_announcement_at_signal(context: RuleContext) -> Outcomes:
    """Require the board at the signal that warns of a main signal at the entry, if its distance is permitted."""
    boards = _boards(context, MarkerKind.LEVEL_ANNOUNCEMENT)
    signals = context.signals(*TRAIN_SIGNALS)
    for border in context.entries:
        place = position_of(border)
        if not border.automatic or not context.main_signals.around(place, AT_M, "same"):
            continue
        if (window := _announcement_window(context)) is None:
            yield Missing("line.braking_distance_m")
            return
        for path in context.train_paths(place.reversed(), window.high_m):
            warning, board = signals.first(path, "opposite", AT_M + 1), boards.first(path, "opposite")
            if not warning or not board or not window.contains(warning[0]):
                continue
            if not boards.around(position_of(warning[1]), AT_M, "same"):
                yield Breach(
                    board[1],
                    f"The board stands {metres(abs(board[0] - warning[0]))} from {warning[1].id}, which warns of "
                    "the signal at the entry. It should be level with it.",
                )


def _announcement_window(context: RuleContext) -> Window | None:
    braking_m = context.line.braking_distance_m
    return Window(braking_m, 2 * braking_m) if braking_m else None


@rules.must("3.18.5")
def level_exit_board(context: RuleContext) -> Outcomes:
    return _board_at(context, context.exits, MarkerKind.LEVEL_EXIT, "exit border")


@rules.must("3.18.6")
def location_marker(context: RuleContext) -> Outcomes:
    if context.line.automatic_track_ahead_free:
        return
    boards = _boards(context, MarkerKind.LOCATION, MarkerKind.STOP)
    for entry in context.signals(SignalKind.ENTRY):
        outward = position_of(entry).reversed()
        marked = boards.around(outward, AT_M, "same") or context.main_signals.around(outward, AT_M, "same")
        if not marked and leads_to_equipped_line(context, entry):
            yield Breach(
                entry,
                f"For trains that leave, a location marker is due within {metres(AT_M)} of this entry signal. "
                "There is none, nor a main signal or stop marker.",
                outward.direction,
            )


@rules.must("3.18.6")
def location_marker_name(context: RuleContext) -> Outcomes:
    for board in _boards(context, MarkerKind.LOCATION):
        if board.name:
            yield Breach(board, f"The location marker is named '{board.name}'. It must bear no name.")


def _boards(context: RuleContext, *kinds: MarkerKind) -> SpotIndex[MarkerBoard]:
    return context.spots(board for board in context.layout.marker_boards if board.kind in kinds)


def _board_at(context: RuleContext, places: Iterable[DirectedSpot], kind: MarkerKind, what: str) -> Outcomes:
    boards = _boards(context, kind)
    for spot in places:
        place = position_of(spot)
        if not boards.around(place, AT_M, "same"):
            others = boards.around(place, SEARCH_M, "same")
            there = f"The nearest for its direction is {others[0].id}" if others else "There is none"
            yield Breach(spot, f"A {kind} board is due within {metres(AT_M)} of this {what}. {there}.")
