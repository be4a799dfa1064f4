"""Entries to the level 2 area (3.4, 3.17.10)."""

from collections.abc import Iterator
from math import inf

from rinf_contracts.etcs import BaliseFunction, BaliseGroup, LevelBorder, Signal, SignalKind
from rinf_etcs.geometry import Path, Position
from rinf_etcs.rules.context import STATION_SIGNALS, Survey
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, Rules, mark_needed
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, SEARCH_M, metres

rules = Rules()


def manual_entries(survey: Survey) -> Iterator[tuple[LevelBorder, Signal] | Missing]:
    """Each entry at which trains do not switch on the move, with the station's entry signal."""
    for border in survey.entries:
        if not border.automatic:
            signal = survey.entry_signal_of(border)
            yield (border, signal) if signal else Missing("the entry signal of the station", border)


@rules.must("3.4.7")
def branch_line_group(survey: Survey) -> Outcomes:
    offering = survey.groups_with(BaliseFunction.START_OF_MISSION, BaliseFunction.PRIORITY_TABLE)
    track_ends = survey.signals(*STATION_SIGNALS)
    for border in survey.entries:
        if border.automatic:
            continue
        start = Position.of(survey.entry_signal_of(border) or border)
        outside = [it for _, it in offering.along(survey.geometry.straight_on(start.reversed(), NEAR_M))]
        for way in survey.train_ways(start):
            if not (reached := track_ends.first(way)):
                continue
            if found := outside + [it for away_m, it in offering.along(way) if away_m <= reached[0]]:
                yield from mark_needed(survey, found)
            else:
                yield Breach(
                    border,
                    "A balise group that lets the driver choose level 2 (start_of_mission or priority_table) "
                    f"is due before station track {reached[1].track}. Trains from this line pass none.",
                )


@rules.must("3.4.9")
def entry_before_first_station(survey: Survey) -> Outcomes:
    for way, border_m, border in _entries_from_abroad(survey):
        found = survey.signals(SignalKind.ENTRY).first(way, "same")
        if not found:
            yield Missing("the entry signal of the first station", border)
        elif border_m > found[0] + AT_M:
            yield Breach(
                border,
                f"The entry lies {metres(border_m - found[0])} beyond signal {found[1].id}, the first station's "
                "entry signal after the state border. It must lie no further than that signal.",
            )


@rules.should("3.4.9")
def entry_at_first_block_signal(survey: Survey) -> Outcomes:
    for way, border_m, border in _entries_from_abroad(survey):
        found = survey.main_signals.first(way, "same")
        if not found or found[1].kind is not SignalKind.BLOCK or abs(border_m - found[0]) <= AT_M:
            continue
        if survey.line.block_system is None:
            yield Missing("line.block_system")
        elif survey.line.block_system == "automatic_block":
            yield Breach(
                border,
                f"The entry lies {metres(abs(border_m - found[0]))} from {found[1].id}, the first block signal "
                "after the state border. It should be level with it.",
            )


def _entries_from_abroad(survey: Survey) -> Iterator[tuple[Path, float, LevelBorder]]:
    """The way in from each state border, and the entry on it. One that lies abroad has a negative distance."""
    for frontier in survey.layout.state_borders:
        way = survey.geometry.straight_on(Position.of(frontier).reversed())
        inland = survey.borders.first(way, "same")
        abroad = survey.borders.first(survey.geometry.straight_on(Position.of(frontier)), "opposite")
        if inland and inland[1].kind == "entry":
            yield way, *inland
        elif abroad and abroad[1].kind == "entry":
            yield way, -abroad[0], abroad[1]


@rules.must("3.17.10")
def manual_entry_group(survey: Survey) -> Outcomes:
    starting = survey.groups_with(BaliseFunction.START_OF_MISSION)
    for entry in manual_entries(survey):
        if isinstance(entry, Missing):
            yield entry
        elif found := starting.around(Position.of(entry[1]), NEAR_M):
            yield from mark_needed(survey, found)
        else:
            yield Breach(
                entry[1],
                "Trains from this line do not switch to level 2 on the move, so a balise group with the function "
                f"start_of_mission is due within {metres(NEAR_M)} of this signal. There is none.",
            )


@rules.must("3.17.10")
def manual_entry_backup(survey: Survey) -> Outcomes:
    starting = survey.groups_with(BaliseFunction.START_OF_MISSION)
    for place, group in _manual_entry_groups(survey):
        outside = starting.along(survey.geometry.straight_on(place.reversed(), SEARCH_M))
        for way in survey.train_ways(place):
            end = survey.main_signals.first(way, "same", AT_M)
            inside = [each for each in starting.along(way) if each[0] <= (end[0] if end else inf)]
            if found := [other for _, other in outside + inside if other is not group]:
                yield from mark_needed(survey, found)
            else:
                yield Breach(
                    group,
                    "A second group with the function start_of_mission must back this one up, before trains "
                    f"reach {f'signal {end[1].id}' if end else f'track {way.end.track}'}. There is none.",
                    place.direction,
                )


@rules.must("3.17.10")
def manual_entry_exit(survey: Survey) -> Outcomes:
    for place, group in _manual_entry_groups(survey):
        leaving = survey.borders.around(place.reversed(), NEAR_M, "same")
        if not any(border.kind == "exit" for border in leaving):
            yield Breach(
                group,
                "For trains that leave, this group forms the exit from level 2. No exit border lies within "
                f"{metres(NEAR_M)} of the entry signal.",
                place.direction.opposite,
            )


def _manual_entry_groups(survey: Survey) -> Iterator[tuple[Position, BaliseGroup]]:
    starting = survey.groups_with(BaliseFunction.START_OF_MISSION)
    for entry in manual_entries(survey):
        if not isinstance(entry, Missing) and (found := starting.around(Position.of(entry[1]), NEAR_M)):
            yield Position.of(entry[1]), found[0]
