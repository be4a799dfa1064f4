"""Balise groups at a set distance before a signal, a lower speed, a crossing or a mass of steel (3.17)."""

from collections.abc import Iterator

from rinf_contracts.etcs import BaliseFunction, BaliseGroup, Direction, Named, Platform, Signal, Stretch
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import Path, TrackPosition, position_of, round_mm
from rinf_etcs.rules.balises.stations import station_track_length_m
from rinf_etcs.rules.context import STATION_SIGNALS, RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcome, Outcomes, RuleList, mark_needed
from rinf_etcs.rules.tolerances import AT_M, SEARCH_M, Window, about, metres

rules = RuleList()

_BEFORE_SIGNAL = about(200)
_BEFORE_SLOWING = about(300, 500)
_SPARE_TRACK_M = 150
_SPARE_PLATFORM_M = 100
_PLATFORM_TO_SIGNAL_M = 75
_LARGE_DROP_KMH = 40


@rules.must("3.17.3 a")
def group_before_exit_signal(context: RuleContext) -> Outcomes:
    longest_m = context.line.longest_train_m
    for signal in context.signals(*STATION_SIGNALS):
        place = position_of(signal)
        if not signal.ends_routes or not context.in_area(place):
            continue
        found = _group_before(context, signal, place, _BEFORE_SIGNAL, "this signal, at which routes end")
        if longest_m is None:
            yield from _as_undecided(found, "line.longest_train_m")
        elif round_mm(station_track_length_m(context, signal) - longest_m) < _SPARE_TRACK_M:
            yield from found


@rules.must("3.17.3 b")
def group_before_platform_signal(context: RuleContext) -> Outcomes:
    for platform, gap_m, signal in _signals_close_to_platforms(context):
        place = position_of(signal)
        if (signal.all_trains_start and signal.kind in STATION_SIGNALS) or not context.in_area(place):
            continue
        what = f"this signal, which stands {metres(gap_m)} beyond platform {platform.id}"
        found = _group_before(context, signal, place, _BEFORE_SIGNAL, what)
        longest_m = platform.longest_train_m or context.line.longest_passenger_train_m
        if longest_m is None:
            yield from _as_undecided(found, "line.longest_passenger_train_m")
        elif round_mm(platform.length_m - longest_m) < _SPARE_PLATFORM_M:
            yield from found


@rules.should("3.17.4 a")
def group_before_speed_drop(context: RuleContext) -> Outcomes:
    if not context.layout.speed_boards:
        yield Missing("speed_boards")
    for board in context.speeds.without_speed_before():
        yield Missing("line.speed_kmh, or the board in force before", board)
    for board, before_kmh, after_kmh in context.speeds.changes():
        place = position_of(board)
        if before_kmh - after_kmh > _LARGE_DROP_KMH and context.in_area(place):
            what = f"this drop from {before_kmh} to {after_kmh} km/h"
            yield from _group_before(context, board, place, _BEFORE_SLOWING, what)


@rules.should("3.17.4 b")
def group_before_level_crossing(context: RuleContext) -> Outcomes:
    for crossing in context.layout.level_crossings:
        for direction in Direction:
            axis = TrackPosition(crossing.track, crossing.at_m, direction)
            if crossing.protected and context.in_area(axis):
                edge = context.straight_on(axis.reversed(), crossing.width_m / 2).end.reversed()
                yield from _group_before(context, crossing, edge, _BEFORE_SLOWING, "this level crossing")


@rules.must("3.17.12")
def group_for_close_approach(context: RuleContext) -> Outcomes:
    """Require a group no further away than by 3.17.3, which has the same purpose. This clause gives no distance."""
    window = Window(AT_M, _BEFORE_SIGNAL.high_m)
    for signal in context.layout.signals:
        if signal.needs_close_approach:
            what = "this signal, to which trains must draw up closely"
            yield from _group_before(context, signal, position_of(signal), window, what)


@rules.must("3.17.13")
def group_before_metal_mass(context: RuleContext) -> Outcomes:
    announcing = context.groups_with(BaliseFunction.BIG_METAL_MASS)
    bridges: list[Stretch] = [bridge for bridge in context.layout.bridges if bridge.big_metal_mass]
    for mass in bridges + context.layout.big_metal_masses:
        for direction in Direction:
            place = TrackPosition(mass.track, mass.entry_m(direction), direction)
            if context.in_area(place):
                noun = "balise group with the function big_metal_mass"
                window = Window(0, SEARCH_M)
                yield from _group_before(context, mass, place, window, "this metal mass", (announcing, noun))


def _group_before(
    context: RuleContext,
    subject: Named,
    place: TrackPosition,
    window: Window,
    what: str,
    among: tuple[SpotIndex[BaliseGroup], str] | None = None,
) -> Outcomes:
    """Require a group within the window on every approach to the place."""
    groups, noun = among or (context.groups, "balise group")
    paths = context.train_paths(place.reversed(), window.high_m)
    for path in paths:
        if found := [group for distance_m, group in groups.along(path) if window.contains(distance_m)]:
            yield from mark_needed(context, found)
        elif path.length_m >= window.low_m:
            via = f" on the approach from track {path.end.track}" if len(paths) > 1 else ""
            nearest = _describe_nearest(context, groups, path, window)
            yield Breach(subject, f"A {noun} is due {window} before {what}{via}. {nearest}", place.direction)
        elif not context.is_dead_end(path):
            yield Missing(f"the track up to {metres(window.high_m)} before", subject)


def _describe_nearest(
    context: RuleContext, groups: SpotIndex[BaliseGroup], path: Path, window: Window
) -> str:
    further = groups.along(context.straight_on(path.end, window.high_m))
    found = groups.along(path) + [(path.length_m + distance_m, group) for distance_m, group in further]
    if not found:
        return "There is none."
    distance_m, group = min(found, key=lambda each: max(window.low_m - each[0], each[0] - window.high_m))
    return f"The nearest to that, {group.id}, lies {metres(distance_m)} before it."


def _as_undecided(found: Outcomes, what: str) -> Iterator[Outcome]:
    """Turn breaches into missing inputs: without `what`, it is unknown whether the rule's exception applies."""
    for outcome in found:
        yield Missing(what, outcome.subject) if isinstance(outcome, Breach) else outcome


def _signals_close_to_platforms(context: RuleContext) -> Iterator[tuple[Platform, float, Signal]]:
    for platform in context.layout.platforms:
        for direction in Direction:
            end = TrackPosition(platform.track, platform.exit_m(direction), direction)
            for path in context.train_paths(end, _PLATFORM_TO_SIGNAL_M):
                for gap_m, signal in context.main_signals.along(path, "same"):
                    if gap_m < _PLATFORM_TO_SIGNAL_M:
                        yield platform, gap_m, signal
