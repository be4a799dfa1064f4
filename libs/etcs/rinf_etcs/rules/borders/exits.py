"""Where the exit from the level 2 area lies (3.5.4, 3.5.7)."""

from collections.abc import Iterator
from math import inf

from rinf_contracts.etcs import LevelBorder, SignalKind
from rinf_etcs.geometry import Path, Position
from rinf_etcs.rules.context import Survey
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, Rules
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, metres

rules = Rules()


@rules.should("3.5.4 a")
def exit_after_speed_rise(survey: Survey) -> Outcomes:
    borders = _movable_exits(survey)
    if not borders:
        return
    if (train_m := survey.line.longest_train_m) is None or not survey.layout.speed_boards:
        yield Missing("speed_boards" if train_m else "line.longest_train_m")
        return
    rises = survey.spots(board for board, before, after in survey.speeds.changes() if after > before)
    for border in borders:
        for way in survey.train_ways(Position.of(border).reversed(), train_m):
            if (found := rises.first(way, "opposite", from_m=0.001)) and found[0] < train_m:
                yield Breach(
                    border,
                    f"The exit lies {metres(found[0])} beyond board {found[1].id}, which raises the speed. "
                    f"It should lie at least the longest train, {metres(train_m)}, beyond it.",
                )


@rules.should("3.5.4 b")
def exit_after_last_switch(survey: Survey) -> Outcomes:
    train_m = survey.line.longest_train_m
    # A switch ends at its fouling point, which may lie within reach though its toe does not.
    longest_switch_m = max((switch.fouling_m for switch in survey.layout.switches), default=0)
    for border in _movable_exits(survey) if survey.layout.switches else ():
        if train_m is None:
            yield Missing("line.longest_train_m")
            return
        place = Position.of(border)
        ways = survey.train_ways(place.reversed(), train_m + longest_switch_m)
        passages = [each for way in ways for each in way.switches if each.start_m < train_m]
        if not passages:
            continue
        last = min(passages, key=lambda each: each.start_m)
        slowest_kmh = min(each.switch.branch_speed_kmh for each in passages)
        if (beyond_kmh := survey.speeds.highest_at(place)) is None:
            yield Missing("line.speed_kmh")
        elif beyond_kmh > slowest_kmh:
            yield Breach(
                border,
                f"The exit lies {metres(max(last.start_m, 0))} beyond the end of switch {last.switch.id}, and the "
                f"speed rises from {slowest_kmh} to {beyond_kmh} km/h. It should lie at least the longest train, "
                f"{metres(train_m)}, beyond it.",
            )


def _movable_exits(survey: Survey) -> list[LevelBorder]:
    """Clause 3.17.10 fixes the exit that lies at a manual entry."""
    manual = survey.spots(border for border in survey.entries if not border.automatic)
    return [
        border
        for border in survey.exits
        if not border.justification and not manual.around(Position.of(border), NEAR_M, "opposite")
    ]


@rules.must("3.5.7")
def exit_after_last_crossing(survey: Survey) -> Outcomes:
    crossings = survey.spots(survey.layout.level_crossings)
    for way, border_m, border in _exits_abroad(survey):
        if (found := crossings.first(way)) and (edge_m := found[0] - found[1].width_m / 2) < border_m:
            yield Breach(
                border,
                f"The exit lies {metres(border_m - edge_m)} short of the far edge of {found[1].id}, the last "
                "level crossing before the state border. It must lie beyond it.",
            )


@rules.should("3.5.7")
def exit_at_last_block_signal(survey: Survey) -> Outcomes:
    crossings = survey.spots(survey.layout.level_crossings)
    for way, border_m, border in _exits_abroad(survey):
        found, crossing = survey.main_signals.first(way, "opposite"), crossings.first(way)
        if not found or found[1].kind is not SignalKind.BLOCK or (crossing and crossing[0] < found[0]):
            continue
        if abs(border_m - found[0]) > AT_M:
            yield Breach(
                border,
                f"The exit lies {metres(abs(border_m - found[0]))} from {found[1].id}, the last block signal "
                "before the state border. It should be level with it.",
            )


def _exits_abroad(survey: Survey) -> Iterator[tuple[Path, float, LevelBorder]]:
    """The way in from each state border, and the exit in that section. One abroad has a negative distance."""
    for frontier in survey.layout.state_borders:
        way = survey.geometry.straight_on(Position.of(frontier).reversed())
        station = survey.signals(SignalKind.ENTRY).first(way, "opposite")
        inland = survey.borders.first(way, "opposite")
        abroad = survey.borders.first(survey.geometry.straight_on(Position.of(frontier)), "same")
        if inland and inland[1].kind == "exit":
            if inland[0] < (station[0] if station else inf):
                yield way, *inland
        elif abroad and abroad[1].kind == "exit":
            yield way, -abroad[0], abroad[1]
