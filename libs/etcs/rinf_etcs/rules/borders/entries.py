"""Entries to the level 2 area (3.4, 3.17.10)."""

from collections.abc import Iterator
from math import inf

from rinf_contracts.etcs import BaliseFunction, BaliseGroup, LevelBorder, Signal, SignalKind
from rinf_etcs.paths import Path, TrackPosition, position_of
from rinf_etcs.rules.context import STATION_SIGNALS, RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList, mark_needed
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, SEARCH_M, metres

rules = RuleList()


def manual_entries(context: RuleContext) -> Iterator[tuple[LevelBorder, Signal] | Missing]:
    """Yield each entry at which trains do not switch on the move, with the station's entry signal."""
    for border in context.entries:
        if not border.automatic:
            signal = context.entry_signal_of(border)
            yield (border, signal) if signal else Missing("the entry signal of the station", border)


@rules.must("3.4.7")
def branch_line_group(context: RuleContext) -> Outcomes:
    offering = context.groups_with(BaliseFunction.START_OF_MISSION, BaliseFunction.PRIORITY_TABLE)
    track_ends = context.signals(*STATION_SIGNALS)
    for border in context.entries:
        if border.automatic:
            continue
        start = position_of(context.entry_signal_of(border) or border)
        outside = [it for _, it in offering.along(context.straight_on(start.reversed(), NEAR_M))]
        for path in context.train_paths(start):
            if not (reached := track_ends.first(path)):
                continue
            if found := outside + [it for away_m, it in offering.along(path) if away_m <= reached[0]]:
                yield from mark_needed(context, found)
            else:
                yield Breach(
                    border,
                    "A balise group that lets the driver choose level 2 (start_of_mission or priority_table) "
                    f"is due before station track {reached[1].track}. Trains from this line pass none.",
                )


@rules.must("3.4.9")
def entry_before_first_station(context: RuleContext) -> Outcomes:
    for path, border_m, border in _entries_from_abroad(context):
        found = context.signals(SignalKind.ENTRY).first(path, "same")
        if not found:
            yield Missing("the entry signal of the first station", border)
        elif border_m > found[0] + AT_M:
            yield Breach(
                border,
                f"The entry lies {metres(border_m - found[0])} beyond signal {found[1].id}, the first station's "
                "entry signal after the state border. It must lie no further than that signal.",
            )


@rules.should("3.4.9")
def entry_at_first_block_signal(context: RuleContext) -> Outcomes:
    for path, border_m, border in _entries_from_abroad(context):
        found = context.main_signals.first(path, "same")
        if not found or found[1].kind is not SignalKind.BLOCK or abs(border_m - found[0]) <= AT_M:
            continue
        if context.line.block_system is None:
            yield Missing("line.block_system")
        elif context.line.block_system == "automatic_block":
            yield Breach(
                border,
                f"The entry lies {metres(abs(border_m - found[0]))} from {found[1].id}, the first block signal "
                "after the state border. It should be level with it.",
            )


def _entries_from_abroad(context: RuleContext) -> Iterator[tuple[Path, float, LevelBorder]]:
    """Yield the path inland from each state border, with its entry. An entry abroad has a negative distance."""
    for frontier in context.layout.state_borders:
        path = context.straight_on(position_of(frontier).reversed())
        inland = context.borders.first(path, "same")
        abroad = context.borders.first(context.straight_on(position_of(frontier)), "opposite")
        if inland and inland[1].kind == "entry":
            yield path, *inland
        elif abroad and abroad[1].kind == "entry":
            yield path, -abroad[0], abroad[1]


@rules.must("3.17.10")
def manual_entry_group(context: RuleContext) -> Outcomes:
    starting = context.groups_with(BaliseFunction.START_OF_MISSION)
    for entry in manual_entries(context):
        if isinstance(entry, Missing):
            yield entry
        elif found := starting.around(position_of(entry[1]), NEAR_M):
            yield from mark_needed(context, found)
        else:
            yield Breach(
                entry[1],
                "Trains from this line do not switch to level 2 on the move, so a balise group with the function "
                f"start_of_mission is due within {metres(NEAR_M)} of this signal. There is none.",
            )


@rules.must("3.17.10")
def manual_entry_backup(context: RuleContext) -> Outcomes:
    starting = context.groups_with(BaliseFunction.START_OF_MISSION)
    for place, group in _manual_entry_groups(context):
        outside = starting.along(context.straight_on(place.reversed(), SEARCH_M))
        for path in context.train_paths(place):
            end = context.main_signals.first(path, "same", AT_M)
            inside = [each for each in starting.along(path) if each[0] <= (end[0] if end else inf)]
            if found := [other for _, other in outside + inside if other is not group]:
                yield from mark_needed(context, found)
            else:
                yield Breach(
                    group,
                    "A second group with the function start_of_mission must back this one up, before trains "
                    f"reach {f'signal {end[1].id}' if end else f'track {path.end.track}'}. There is none.",
                    place.direction,
                )


@rules.must("3.17.10")
def manual_entry_exit(context: RuleContext) -> Outcomes:
    for place, group in _manual_entry_groups(context):
        leaving = context.borders.around(place.reversed(), NEAR_M, "same")
        if not any(border.kind == "exit" for border in leaving):
            yield Breach(
                group,
                "For trains that leave, this group forms the exit from level 2. No exit border lies within "
                f"{metres(NEAR_M)} of the entry signal.",
                place.direction.opposite,
            )


def _manual_entry_groups(context: RuleContext) -> Iterator[tuple[TrackPosition, BaliseGroup]]:
    starting = context.groups_with(BaliseFunction.START_OF_MISSION)
    for entry in manual_entries(context):
        if not isinstance(entry, Missing) and (found := starting.around(position_of(entry[1]), NEAR_M)):
            yield position_of(entry[1]), found[0]
