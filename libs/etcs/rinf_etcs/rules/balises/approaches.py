"""Balise groups at a set distance before a signal, a lower speed, a crossing or a mass of steel (3.17)."""

from collections.abc import Iterator

from rinf_contracts.etcs import BaliseFunction, BaliseGroup, Direction, Named, Platform, Signal, Stretch
from rinf_etcs.geometry import Path, Position, Spots
from rinf_etcs.paths import millimetres
from rinf_etcs.rules.balises.stations import station_track_length_m
from rinf_etcs.rules.context import STATION_SIGNALS, Survey
from rinf_etcs.rules.rule import Breach, Missing, Outcome, Outcomes, Rules, mark_needed
from rinf_etcs.rules.tolerances import AT_M, SEARCH_M, Window, about, metres

rules = Rules()

_BEFORE_SIGNAL = about(200)
_BEFORE_SLOWING = about(300, 500)
_SPARE_TRACK_M = 150
_SPARE_PLATFORM_M = 100
_PLATFORM_TO_SIGNAL_M = 75
_LARGE_DROP_KMH = 40


@rules.must("3.17.3 a")
def group_before_exit_signal(survey: Survey) -> Outcomes:
    longest_m = survey.line.longest_train_m
    for signal in survey.signals(*STATION_SIGNALS):
        place = Position.of(signal)
        if not signal.ends_routes or not survey.in_area(place):
            continue
        found = _group_before(survey, signal, place, _BEFORE_SIGNAL, "this signal, at which routes end")
        if longest_m is None:
            yield from _undecided(found, "line.longest_train_m")
        elif millimetres(station_track_length_m(survey, signal) - longest_m) < _SPARE_TRACK_M:
            yield from found


@rules.must("3.17.3 b")
def group_before_platform_signal(survey: Survey) -> Outcomes:
    for platform, gap_m, signal in _signals_close_to_platforms(survey):
        place = Position.of(signal)
        if (signal.all_trains_start and signal.kind in STATION_SIGNALS) or not survey.in_area(place):
            continue
        what = f"this signal, which stands {metres(gap_m)} beyond platform {platform.id}"
        found = _group_before(survey, signal, place, _BEFORE_SIGNAL, what)
        longest_m = platform.longest_train_m or survey.line.longest_passenger_train_m
        if longest_m is None:
            yield from _undecided(found, "line.longest_passenger_train_m")
        elif millimetres(platform.length_m - longest_m) < _SPARE_PLATFORM_M:
            yield from found


@rules.should("3.17.4 a")
def group_before_speed_drop(survey: Survey) -> Outcomes:
    if not survey.layout.speed_boards:
        yield Missing("speed_boards")
    for board in survey.speeds.without_speed_before():
        yield Missing("line.speed_kmh, or the board in force before", board)
    for board, before_kmh, after_kmh in survey.speeds.changes():
        place = Position.of(board)
        if before_kmh - after_kmh > _LARGE_DROP_KMH and survey.in_area(place):
            what = f"this drop from {before_kmh} to {after_kmh} km/h"
            yield from _group_before(survey, board, place, _BEFORE_SLOWING, what)


@rules.should("3.17.4 b")
def group_before_level_crossing(survey: Survey) -> Outcomes:
    for crossing in survey.layout.level_crossings:
        for direction in Direction:
            axis = Position(crossing.track, crossing.at_m, direction)
            if crossing.protected and survey.in_area(axis):
                edge = survey.geometry.straight_on(axis.reversed(), crossing.width_m / 2).end.reversed()
                yield from _group_before(survey, crossing, edge, _BEFORE_SLOWING, "this level crossing")


@rules.must("3.17.12")
def group_for_close_approach(survey: Survey) -> Outcomes:
    """The clause gives no distance. That of 3.17.3, which has the same purpose, is the furthest allowed."""
    window = Window(AT_M, _BEFORE_SIGNAL.high_m)
    for signal in survey.layout.signals:
        if signal.needs_close_approach:
            what = "this signal, to which trains must draw up closely"
            yield from _group_before(survey, signal, Position.of(signal), window, what)


@rules.must("3.17.13")
def group_before_metal_mass(survey: Survey) -> Outcomes:
    announcing = survey.groups_with(BaliseFunction.BIG_METAL_MASS)
    bridges: list[Stretch] = [bridge for bridge in survey.layout.bridges if bridge.big_metal_mass]
    for mass in bridges + survey.layout.big_metal_masses:
        for direction in Direction:
            place = Position(mass.track, mass.entry_m(direction), direction)
            if survey.in_area(place):
                sort = "balise group with the function big_metal_mass"
                window = Window(0, SEARCH_M)
                yield from _group_before(survey, mass, place, window, "this metal mass", (announcing, sort))


def _group_before(
    survey: Survey,
    subject: Named,
    place: Position,
    window: Window,
    what: str,
    among: tuple[Spots[BaliseGroup], str] | None = None,
) -> Outcomes:
    """A group must lie in the window on every approach to the place."""
    groups, sort = among or (survey.groups, "balise group")
    ways = survey.train_ways(place.reversed(), window.high_m)
    for way in ways:
        if found := [group for distance_m, group in groups.along(way) if window.holds(distance_m)]:
            yield from mark_needed(survey, found)
        elif way.length_m >= window.low_m:
            via = f" on the approach from track {way.end.track}" if len(ways) > 1 else ""
            nearest = _nearest(survey, groups, way, window)
            yield Breach(subject, f"A {sort} is due {window} before {what}{via}. {nearest}", place.direction)
        elif not survey.is_dead_end(way):
            yield Missing(f"the track up to {metres(window.high_m)} before", subject)


def _nearest(survey: Survey, groups: Spots[BaliseGroup], way: Path, window: Window) -> str:
    further = groups.along(survey.geometry.straight_on(way.end, window.high_m))
    found = groups.along(way) + [(way.length_m + distance_m, group) for distance_m, group in further]
    if not found:
        return "There is none."
    distance_m, group = min(found, key=lambda each: max(window.low_m - each[0], each[0] - window.high_m))
    return f"The nearest to that, {group.id}, lies {metres(distance_m)} before it."


def _undecided(found: Outcomes, what: str) -> Iterator[Outcome]:
    """Without the figure for its exception, a rule can be seen to be kept, but not to be broken."""
    for outcome in found:
        yield Missing(what, outcome.subject) if isinstance(outcome, Breach) else outcome


def _signals_close_to_platforms(survey: Survey) -> Iterator[tuple[Platform, float, Signal]]:
    for platform in survey.layout.platforms:
        for direction in Direction:
            end = Position(platform.track, platform.exit_m(direction), direction)
            for way in survey.train_ways(end, _PLATFORM_TO_SIGNAL_M):
                for gap_m, signal in survey.main_signals.along(way, "same"):
                    if gap_m < _PLATFORM_TO_SIGNAL_M:
                        yield platform, gap_m, signal
