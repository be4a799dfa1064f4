"""Balise groups that locate a train which starts, turns back or leaves a station (3.11.5, 3.17)."""

from math import inf

from rinf_contracts.etcs import BaliseFunction, Direction, Platform, Signal, SignalKind, TrackKind
from rinf_etcs.paths import Path, TrackPosition, position_of, round_mm
from rinf_etcs.rules.context import STATION_SIGNALS, RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList, mark_needed
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, SEARCH_M, about, metres

rules = RuleList()

_BEYOND_START = about(50)
_PLATFORM_TO_SIGNAL_M = 200
_SLOW_THROAT_KMH = 50


def station_track_length_m(context: RuleContext, signal: Signal) -> float:
    """Return the distance back to the signal at the track's other end, or failing that to a switch or the end."""
    return _length_m(context, context.straight_on(position_of(signal).reversed(), SEARCH_M))


def _length_m(context: RuleContext, path: Path) -> float:
    # Once the way has merged into another track, the station track is over.
    merges = [each.start_m for each in path.switches if each.branching and each.start_m > 0]
    other = context.main_signals.first(path, from_m=AT_M)
    if other and other[1].kind in STATION_SIGNALS:
        return min([other[0], *merges])
    ends = [each.start_m for each in path.switches if each.start_m > 0]
    ends += [found[0] for found in (other, context.buffer_stops.first(path)) if found]
    ends += [leg.offset_m for leg in path.legs[1:] if context.kind_of(leg.track) is TrackKind.LINE]
    return min([path.length_m, *ends])


def first_switch_m(context: RuleContext, entry: Signal) -> float | None:
    """Return the distance from an entry signal to the outermost switch, or None if a main signal comes first."""
    path = context.straight_on(position_of(entry), SEARCH_M)
    following = context.main_signals.first(path, "same", AT_M)
    start_m = min((each.start_m for each in path.switches), default=inf)
    return max(start_m, 0) if start_m < (following[0] if following else inf) else None


def leads_to_equipped_line(context: RuleContext, entry: Signal) -> bool:
    """Return whether a train that leaves the station past this entry signal stays in level 2."""
    outward = position_of(entry).reversed()
    ends_here = any(border.kind == "exit" for border in context.borders.around(outward, NEAR_M, "same"))
    by_hand = any(not each.automatic and context.entry_signal_of(each) is entry for each in context.entries)
    return context.in_area(outward) and not ends_here and not by_hand


@rules.must("3.11.5")
def group_after_platform(context: RuleContext) -> Outcomes:
    for platform in context.layout.platforms:
        if context.kind_of(platform.track) is TrackKind.STATION:
            for direction in Direction:
                yield from _group_after(context, platform, direction)


def _group_after(context: RuleContext, platform: Platform, direction: Direction) -> Outcomes:
    end = TrackPosition(platform.track, platform.exit_m(direction), direction)
    found = context.main_signals.first(context.straight_on(end, SEARCH_M), "same")
    if not found or found[1].kind not in STATION_SIGNALS or not context.in_area(end):
        return
    gap_m, signal = found
    stand_m = platform.forward_start_m if direction is Direction.FORWARD else platform.backward_start_m
    front = end if stand_m is None else end._replace(at_m=stand_m)
    to_signal_m = gap_m + (end.at_m - front.at_m) * direction.sign
    ahead = context.groups.along(context.straight_on(front, max(to_signal_m, _BEYOND_START.high_m)))
    trains_start = gap_m > _PLATFORM_TO_SIGNAL_M and _passenger_trains_start(context, platform)
    if gap_m < _PLATFORM_TO_SIGNAL_M or not (trains_start or ahead or _has_fast_throat(context, signal)):
        return
    if good := [group for away_m, group in ahead if _BEYOND_START.contains(away_m) and group.balises > 1]:
        yield from mark_needed(context, good)
        return
    there = ", ".join(f"{it.id} at {metres(away_m)} (balises: {it.balises})" for away_m, it in ahead[:3])
    origin = "the end of the platform" if stand_m is None else "the place where trains start"
    yield Breach(
        platform,
        f"Signal {signal.id} stands {metres(gap_m)} beyond this platform, so a group of two or more balises "
        f"is due {_BEYOND_START} beyond {origin}. Found: {there or 'none'}.",
        direction,
    )


def _passenger_trains_start(context: RuleContext, platform: Platform) -> bool:
    name = context.tracks[platform.track].station
    return any(station.id == name and station.passenger_trains_start for station in context.layout.stations)


def _has_fast_throat(context: RuleContext, signal: Signal) -> bool:
    """Return whether some route from the signal to a line with ETCS allows more than 50 km/h."""
    entries = context.signals(SignalKind.ENTRY)
    for path in context.train_paths(position_of(signal)):
        limit = entries.first(path, "opposite")
        if not leads_to_equipped_line(context, limit[1]) if limit else context.is_dead_end(path):
            continue
        limit_m = limit[0] if limit else path.length_m
        speeds = [each.speed_kmh for each in path.switches if each.toe_m <= limit_m]
        speeds += [context.tracks[leg.track].speed_kmh for leg in path.legs if leg.offset_m < limit_m]
        if all(speed is None or speed > _SLOW_THROAT_KMH for speed in speeds):
            return True
    return False


@rules.must("3.17.1")
def group_at_track_end(context: RuleContext) -> Outcomes:
    """Require a group at the end of each station track, or, as 3.17.2 allows, at its start."""
    yield from _stations_without_track_ends(context)
    for signal in context.signals(*STATION_SIGNALS):
        place = position_of(signal)
        if not context.in_area(place):
            continue
        length_m = station_track_length_m(context, signal)
        on_track = context.groups.along(context.straight_on(place.reversed(), length_m))
        if found := [it for away_m, it in on_track if min(away_m, round_mm(length_m - away_m)) <= NEAR_M]:
            yield from mark_needed(context, found)
        else:
            nearest = f"The nearest lies {metres(on_track[0][0])} before it" if on_track else "It has none"
            yield Breach(
                signal,
                f"A balise group is due within {metres(NEAR_M)} before this signal, or else (3.17.2) in the "
                f"first {metres(NEAR_M)} of its {metres(length_m)} long track. {nearest}.",
            )


def _stations_without_track_ends(context: RuleContext) -> Outcomes:
    ends = (*context.signals(*STATION_SIGNALS), *context.buffer_stops)
    ended = {context.tracks[each.track].station for each in ends}
    for track in context.tracks.values():
        middle = TrackPosition(track.id, track.length_m / 2, Direction.FORWARD)
        if track.kind is TrackKind.STATION and track.station not in ended and context.in_area(middle):
            yield Missing("the exit or route signals of the station", track)


@rules.must("3.17.2")
def group_at_track_start(context: RuleContext) -> Outcomes:
    """Require a group on a station track that ends at a buffer stop with no signal, which 3.17.1 does not cover."""
    for stop in context.buffer_stops:
        track = context.tracks[stop.track]
        away = Direction.FORWARD if stop.at_m < track.length_m / 2 else Direction.BACKWARD
        place = TrackPosition(stop.track, stop.at_m, away)
        if track.kind is not TrackKind.STATION or not context.in_area(place.reversed()):
            continue
        path = context.straight_on(place, SEARCH_M)
        signal = context.main_signals.first(path)
        opposing = context.main_signals.first(path, "opposite")
        if signal and signal == opposing and signal[1].kind in STATION_SIGNALS:
            continue
        # Measured from just short of the buffer stop, which would otherwise end the track at once.
        length_m = 1 + _length_m(context, context.straight_on(path.position_at(1) or place, SEARCH_M))
        on_track = [each for each in context.groups.along(path) if each[0] <= length_m]
        if found := [it for away_m, it in on_track if min(away_m, round_mm(length_m - away_m)) <= NEAR_M]:
            yield from mark_needed(context, found)
        else:
            yield Breach(
                stop,
                f"The {metres(length_m)} long track to this buffer stop has no balise group at its end, so one "
                f"is due in its first {metres(NEAR_M)}. There is none.",
                away.opposite,
            )


@rules.must("3.17.5")
def group_after_last_switch(context: RuleContext) -> Outcomes:
    for entry in context.signals(SignalKind.ENTRY):
        if (switch_m := first_switch_m(context, entry)) is None or not leads_to_equipped_line(context, entry):
            continue
        place = position_of(entry)
        if found := context.groups.along(context.straight_on(place, switch_m)):
            yield from mark_needed(context, [group for _, group in found])
        else:
            yield Breach(
                entry,
                f"For trains that leave, a balise group is due in the {metres(switch_m)} between the last "
                "switch and this entry signal. There is none.",
                entry.direction.opposite,
            )


@rules.must("3.17.9")
def group_after_return_point(context: RuleContext) -> Outcomes:
    for point in context.layout.return_points:
        if point.kind == "banking":
            continue
        path = context.straight_on(position_of(point), SEARCH_M)
        signal = context.main_signals.first(path, "same", AT_M)
        limit_m = signal[0] if signal else path.length_m
        ahead = [group for away_m, group in context.groups.along(path) if away_m <= limit_m]
        if found := [it for it in ahead if it.balises > 1 or BaliseFunction.START_OF_MISSION in it.functions]:
            yield from mark_needed(context, found)
        else:
            yield Breach(
                point,
                f"A group of two balises, or with the function start_of_mission, is due in the {metres(limit_m)} "
                f"ahead of a train that turns back here. Found: {', '.join(it.id for it in ahead) or 'none'}.",
            )


@rules.must("3.17.14")
def priority_tables(context: RuleContext) -> Outcomes:
    tables = context.groups_with(BaliseFunction.PRIORITY_TABLE)
    for station in context.layout.stations:
        if not station.near_state_border:
            continue
        tracks = [name for name, track in context.tracks.items() if track.station == station.id]
        found = [group for track in tracks for group in tables.on(track)]
        if not tracks:
            yield Missing("the tracks of the station", station)
        elif len(found) < 2:
            yield Breach(
                found[0] if found else station,
                f"Station {station.id} is near the state border, so it needs a balise group with the function "
                f"priority_table, and another to back it up. It has {len(found)}.",
            )
