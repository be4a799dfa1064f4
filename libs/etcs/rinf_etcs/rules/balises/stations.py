"""Balise groups that locate a train which starts, turns back or leaves a station (3.11.5, 3.17)."""

from math import inf

from rinf_contracts.etcs import BaliseFunction, Direction, Platform, Signal, SignalKind, TrackKind
from rinf_etcs.geometry import Path, Position
from rinf_etcs.paths import millimetres
from rinf_etcs.rules.context import STATION_SIGNALS, Survey
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, Rules, mark_needed
from rinf_etcs.rules.tolerances import AT_M, NEAR_M, SEARCH_M, about, metres

rules = Rules()

_BEYOND_START = about(50)
_PLATFORM_TO_SIGNAL_M = 200
_SLOW_THROAT_KMH = 50


def station_track_length_m(survey: Survey, signal: Signal) -> float:
    """Back from the signal to the one at the track's other end, or failing that to a switch or the end."""
    return _length_m(survey, survey.geometry.straight_on(Position.of(signal).reversed(), SEARCH_M))


def _length_m(survey: Survey, way: Path) -> float:
    # Once the way has merged into another track, the station track is over.
    merges = [each.start_m for each in way.switches if each.branching and each.start_m > 0]
    other = survey.main_signals.first(way, from_m=AT_M)
    if other and other[1].kind in STATION_SIGNALS:
        return min([other[0], *merges])
    ends = [each.start_m for each in way.switches if each.start_m > 0]
    ends += [found[0] for found in (other, survey.buffer_stops.first(way)) if found]
    ends += [leg.offset_m for leg in way.legs[1:] if survey.kind_of(leg.track) is TrackKind.LINE]
    return min([way.length_m, *ends])


def first_switch_m(survey: Survey, entry: Signal) -> float | None:
    """From an entry signal to the start of the outermost switch, unless a main signal comes first."""
    way = survey.geometry.straight_on(Position.of(entry), SEARCH_M)
    following = survey.main_signals.first(way, "same", AT_M)
    start_m = min((each.start_m for each in way.switches), default=inf)
    return max(start_m, 0) if start_m < (following[0] if following else inf) else None


def leads_to_equipped_line(survey: Survey, entry: Signal) -> bool:
    """Whether a train that leaves past this signal's back stays in level 2."""
    outward = Position.of(entry).reversed()
    ends_here = any(border.kind == "exit" for border in survey.borders.around(outward, NEAR_M, "same"))
    by_hand = any(not each.automatic and survey.entry_signal_of(each) is entry for each in survey.entries)
    return survey.in_area(outward) and not ends_here and not by_hand


@rules.must("3.11.5")
def group_after_platform(survey: Survey) -> Outcomes:
    for platform in survey.layout.platforms:
        if survey.kind_of(platform.track) is TrackKind.STATION:
            for direction in Direction:
                yield from _group_after(survey, platform, direction)


def _group_after(survey: Survey, platform: Platform, direction: Direction) -> Outcomes:
    end = Position(platform.track, platform.exit_m(direction), direction)
    found = survey.main_signals.first(survey.geometry.straight_on(end, SEARCH_M), "same")
    if not found or found[1].kind not in STATION_SIGNALS or not survey.in_area(end):
        return
    gap_m, signal = found
    stand_m = platform.forward_start_m if direction is Direction.FORWARD else platform.backward_start_m
    front = end if stand_m is None else end._replace(at_m=stand_m)
    to_signal_m = gap_m + (end.at_m - front.at_m) * direction.sign
    ahead = survey.groups.along(survey.geometry.straight_on(front, max(to_signal_m, _BEYOND_START.high_m)))
    trains_start = gap_m > _PLATFORM_TO_SIGNAL_M and _passenger_trains_start(survey, platform)
    if gap_m < _PLATFORM_TO_SIGNAL_M or not (trains_start or ahead or _has_fast_throat(survey, signal)):
        return
    if good := [group for away_m, group in ahead if _BEYOND_START.holds(away_m) and group.balises > 1]:
        yield from mark_needed(survey, good)
        return
    there = ", ".join(f"{it.id} at {metres(away_m)} (balises: {it.balises})" for away_m, it in ahead[:3])
    origin = "the end of the platform" if stand_m is None else "the place where trains start"
    yield Breach(
        platform,
        f"Signal {signal.id} stands {metres(gap_m)} beyond this platform, so a group of two or more balises "
        f"is due {_BEYOND_START} beyond {origin}. Found: {there or 'none'}.",
        direction,
    )


def _passenger_trains_start(survey: Survey, platform: Platform) -> bool:
    name = survey.geometry.tracks[platform.track].station
    return any(station.id == name and station.passenger_trains_start for station in survey.layout.stations)


def _has_fast_throat(survey: Survey, signal: Signal) -> bool:
    """Whether some route from the signal to a line with ETCS allows more than 50 km/h."""
    entries = survey.signals(SignalKind.ENTRY)
    for way in survey.train_ways(Position.of(signal)):
        limit = entries.first(way, "opposite")
        if not leads_to_equipped_line(survey, limit[1]) if limit else survey.is_dead_end(way):
            continue
        limit_m = limit[0] if limit else way.length_m
        speeds = [each.speed_kmh for each in way.switches if each.toe_m <= limit_m]
        speeds += [survey.geometry.tracks[leg.track].speed_kmh for leg in way.legs if leg.offset_m < limit_m]
        if all(speed is None or speed > _SLOW_THROAT_KMH for speed in speeds):
            return True
    return False


@rules.must("3.17.1")
def group_at_track_end(survey: Survey) -> Outcomes:
    """Clause 3.17.2 lets a group at the start of the track stand in."""
    yield from _stations_without_track_ends(survey)
    for signal in survey.signals(*STATION_SIGNALS):
        place = Position.of(signal)
        if not survey.in_area(place):
            continue
        length_m = station_track_length_m(survey, signal)
        on_track = survey.groups.along(survey.geometry.straight_on(place.reversed(), length_m))
        if found := [it for away_m, it in on_track if min(away_m, millimetres(length_m - away_m)) <= NEAR_M]:
            yield from mark_needed(survey, found)
        else:
            nearest = f"The nearest lies {metres(on_track[0][0])} before it" if on_track else "It has none"
            yield Breach(
                signal,
                f"A balise group is due within {metres(NEAR_M)} before this signal, or else (3.17.2) in the "
                f"first {metres(NEAR_M)} of its {metres(length_m)} long track. {nearest}.",
            )


def _stations_without_track_ends(survey: Survey) -> Outcomes:
    tracks = survey.geometry.tracks
    ended = {tracks[each.track].station for each in (*survey.signals(*STATION_SIGNALS), *survey.buffer_stops)}
    for track in tracks.values():
        middle = Position(track.id, track.length_m / 2, Direction.FORWARD)
        if track.kind is TrackKind.STATION and track.station not in ended and survey.in_area(middle):
            yield Missing("the exit or route signals of the station", track)


@rules.must("3.17.2")
def group_at_track_start(survey: Survey) -> Outcomes:
    """For a station track that ends at a buffer stop with no signal, which 3.17.1 does not reach."""
    for stop in survey.buffer_stops:
        track = survey.geometry.tracks[stop.track]
        away = Direction.FORWARD if stop.at_m < track.length_m / 2 else Direction.BACKWARD
        place = Position(stop.track, stop.at_m, away)
        if track.kind is not TrackKind.STATION or not survey.in_area(place.reversed()):
            continue
        way = survey.geometry.straight_on(place, SEARCH_M)
        signal = survey.main_signals.first(way)
        opposing = survey.main_signals.first(way, "opposite")
        if signal and signal == opposing and signal[1].kind in STATION_SIGNALS:
            continue
        # Measured from just short of the buffer stop, which would otherwise end the track at once.
        length_m = 1 + _length_m(survey, survey.geometry.straight_on(way.position_at(1) or place, SEARCH_M))
        on_track = [each for each in survey.groups.along(way) if each[0] <= length_m]
        if found := [it for away_m, it in on_track if min(away_m, millimetres(length_m - away_m)) <= NEAR_M]:
            yield from mark_needed(survey, found)
        else:
            yield Breach(
                stop,
                f"The {metres(length_m)} long track to this buffer stop has no balise group at its end, so one "
                f"is due in its first {metres(NEAR_M)}. There is none.",
                away.opposite,
            )


@rules.must("3.17.5")
def group_after_last_switch(survey: Survey) -> Outcomes:
    for entry in survey.signals(SignalKind.ENTRY):
        if (switch_m := first_switch_m(survey, entry)) is None or not leads_to_equipped_line(survey, entry):
            continue
        place = Position.of(entry)
        if found := survey.groups.along(survey.geometry.straight_on(place, switch_m)):
            yield from mark_needed(survey, [group for _, group in found])
        else:
            yield Breach(
                entry,
                f"For trains that leave, a balise group is due in the {metres(switch_m)} between the last "
                "switch and this entry signal. There is none.",
                entry.direction.opposite,
            )


@rules.must("3.17.9")
def group_after_return_point(survey: Survey) -> Outcomes:
    for point in survey.layout.return_points:
        if point.kind == "banking":
            continue
        way = survey.geometry.straight_on(Position.of(point), SEARCH_M)
        signal = survey.main_signals.first(way, "same", AT_M)
        limit_m = signal[0] if signal else way.length_m
        ahead = [group for away_m, group in survey.groups.along(way) if away_m <= limit_m]
        if found := [it for it in ahead if it.balises > 1 or BaliseFunction.START_OF_MISSION in it.functions]:
            yield from mark_needed(survey, found)
        else:
            yield Breach(
                point,
                f"A group of two balises, or with the function start_of_mission, is due in the {metres(limit_m)} "
                f"ahead of a train that turns back here. Found: {', '.join(it.id for it in ahead) or 'none'}.",
            )


@rules.must("3.17.14")
def priority_tables(survey: Survey) -> Outcomes:
    tables = survey.groups_with(BaliseFunction.PRIORITY_TABLE)
    for station in survey.layout.stations:
        if not station.near_state_border:
            continue
        tracks = [name for name, track in survey.geometry.tracks.items() if track.station == station.id]
        found = [group for track in tracks for group in tables.on(track)]
        if not tracks:
            yield Missing("the tracks of the station", station)
        elif len(found) < 2:
            yield Breach(
                found[0] if found else station,
                f"Station {station.id} is near the state border, so it needs a balise group with the function "
                f"priority_table, and another to back it up. It has {len(found)}.",
            )
