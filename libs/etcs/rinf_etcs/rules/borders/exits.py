"""Where the exit from the level 2 area lies (3.5.4, 3.5.7)."""

from collections.abc import Iterator
from math import inf

from rinf_contracts.etcs import LevelBorder, SignalKind
from rinf_etcs.paths import Path, position_of
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, metres

rules = RuleList()


@rules.should("3.5.4 a")
def exit_after_speed_rise(context: RuleContext) -> Outcomes:
    borders = _movable_exits(context)
    if not borders:
        return
    if (train_m := context.line.longest_train_m) is None or not context.layout.speed_boards:
        yield Missing("speed_boards" if train_m else "line.longest_train_m")
        return
    rises = context.spots(board for board, before, after in context.speeds.changes() if after > before)
    for border in borders:
        for path in context.train_paths(position_of(border).reversed(), train_m):
            if (found := rises.first(path, "opposite", from_m=0.001)) and found[0] < train_m:
                yield Breach(
                    border,
                    f"The exit lies {metres(found[0])} beyond board {found[1].id}, which raises the speed. "
                    f"It should lie at least the longest train, {metres(train_m)}, beyond it.",
                )


@rules.should("3.5.4 b")
def exit_after_last_switch(context: RuleContext) -> Outcomes:
    train_m = context.line.longest_train_m
    # A switch ends at its fouling point, which may lie within reach though its toe does not.
    longest_switch_m = max((switch.fouling_m for switch in context.layout.switches), default=0)
    for border in _movable_exits(context) if context.layout.switches else ():
        if train_m is None:
            yield Missing("line.longest_train_m")
            return
        place = position_of(border)
        paths = context.train_paths(place.reversed(), train_m + longest_switch_m)
        passages = [each for path in paths for each in path.switches if each.start_m < train_m]
        if not passages:
            continue
        last = min(passages, key=lambda each: each.start_m)
        slowest_kmh = min(each.switch.branch_speed_kmh for each in passages)
        if (beyond_kmh := context.speeds.highest_at(place)) is None:
            yield Missing("line.speed_kmh")
        elif beyond_kmh > slowest_kmh:
            yield Breach(
                border,
                f"The exit lies {metres(max(last.start_m, 0))} beyond the end of switch {last.switch.id}, and the "
                f"speed rises from {slowest_kmh} to {beyond_kmh} km/h. It should lie at least the longest train, "
                f"{metres(train_m)}, beyond it.",
            )


def _movable_exits(context: RuleContext) -> list[LevelBorder]:
    """Return the exits without a justification, except those at a manual entry, whose place 3.17.10 fixes."""
    manual = context.spots(border for border in context.entries if not border.automatic)
    return [
        border
        for border in context.exits
        if not border.justification and not manual.around(position_of(border), NEAR_M, "opposite")
    ]


@rules.must("3.5.7")
def exit_after_last_crossing(context: RuleContext) -> Outcomes:
    crossings = context.spots(context.layout.level_crossings)
    for path, border_m, border in _exits_abroad(context):
        if (found := crossings.first(path)) and (edge_m := found[0] - found[1].width_m / 2) < border_m:
            yield Breach(
                border,
                f"The exit lies {metres(border_m - edge_m)} short of the far edge of {found[1].id}, the last "
                "level crossing before the state border. It must lie beyond it.",
            )


@rules.should("3.5.7")
def exit_at_last_block_signal(context: RuleContext) -> Outcomes:
    crossings = context.spots(context.layout.level_crossings)
    for path, border_m, border in _exits_abroad(context):
        found, crossing = context.main_signals.first(path, "opposite"), crossings.first(path)
        if not found or found[1].kind is not SignalKind.BLOCK or (crossing and crossing[0] < found[0]):
            continue
        if abs(border_m - found[0]) > AT_M:
            yield Breach(
                border,
                f"The exit lies {metres(abs(border_m - found[0]))} from {found[1].id}, the last block signal "
                "before the state border. It should be level with it.",
            )


def _exits_abroad(context: RuleContext) -> Iterator[tuple[Path, float, LevelBorder]]:
    """Yield the path inland from each state border, with its section's exit. One abroad has a negative distance."""
    for frontier in context.layout.state_borders:
        path = context.straight_on(position_of(frontier).reversed())
        station = context.signals(SignalKind.ENTRY).first(path, "opposite")
        inland = context.borders.first(path, "opposite")
        abroad = context.borders.first(context.straight_on(position_of(frontier)), "same")
        if inland and inland[1].kind == "exit":
            if inland[0] < (station[0] if station else inf):
                yield path, *inland
        elif abroad and abroad[1].kind == "exit":
            yield path, -abroad[0], abroad[1]
