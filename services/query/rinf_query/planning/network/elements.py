"""What routing keeps of a point or a section. The rest stays compressed until a route passes there."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from datetime import date, timedelta
from functools import lru_cache
from itertools import count
from sys import intern
from typing import TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from rinf_compatibility import CheckInputs, TrackProfile, check_inputs_of, track_profile
from rinf_contracts.connections import Connection, connections_of
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts
from rinf_contracts.values import Period, read_number, read_position, validity
from rinf_query.planning.network.compression import ElementCodec
from rinf_query.planning.network.placements import Location, Placement, location_of, placement_of, speed_of
from rinf_query.tables.validity import as_on

_LINK = "20"
_DAY = timedelta(days=1)
_NORMAL_DIRECTIONS = {"10": True, "N": True, "20": False, "O": False}
_serials = count()
_Value = TypeVar("_Value", bound=Hashable)

TrackNames = frozenset[tuple[Kind, str]]
"""Running tracks and sidings of one point, each by its kind and its ID without padding."""


class GraphTrack(Struct, frozen=True, gc=False):
    id: str
    position: int
    """Its index among the parts of its section."""
    valid: Period
    """The days on which both it and its section are valid."""
    normally_forward: bool | None
    """None where trains normally run both ways, or the dataset does not say."""
    speed: float | None
    profile: TrackProfile | None
    """None on a link section, which every train may pass."""
    check_inputs: CheckInputs
    placement: Placement | None = None


class GraphPointTrack(Struct, frozen=True, gc=False):
    id: str
    """Without padding."""
    valid: Period
    check_inputs: CheckInputs
    placement: Placement | None = None

    @property
    def is_siding(self) -> bool:
        return self.check_inputs.kind is Kind.SIDING


class StopPart(Struct, frozen=True, gc=False, eq=False):
    """A platform or a siding, or the mark that the platforms of the next running track follow."""

    valid: Period
    check_inputs: CheckInputs | None


class GraphElement(Struct, frozen=True, gc=False, eq=False):
    """One description of a point or a section, for one period of validity."""

    dataset: str
    since_version: int
    valid: Period
    body: bytes
    codec: ElementCodec

    def decode(self) -> Part:
        return decode_parts(self.codec.unpack(self.body))[0]

    def part(self, day: date) -> Part:
        return as_on(self.decode(), day)


class GraphPoint(GraphElement, frozen=True, gc=False):
    id: str
    name: str | None
    latitude: float | None
    longitude: float | None
    connections: tuple[Connection, ...]
    check_inputs: CheckInputs
    tracks: tuple[GraphPointTrack, ...]
    """Its running tracks, and the sidings that a route may lead over: by their place, or by connections."""
    stop_parts: tuple[StopPart, ...]
    """What else counts where a train stops. It shows which points are alike, without decoding them."""
    type: str
    location: Location | None
    closed: TrackNames = frozenset()
    """The tracks that a temporary closure takes out of use. The rest of this description lacks them."""

    def part(self, day: date) -> Part:
        whole = as_on(self.decode(), day)
        return replace(whole, parts=[*filter(self.has_open, whole.parts)]) if self.closed else whole

    def has_open(self, track: Part) -> bool:
        return not self.closed or (track.kind, "".join(track.identity()[:1]).strip()) not in self.closed

    def without(self, closed: TrackNames) -> "GraphPoint":
        """Return the description that holds while these tracks are closed."""
        tracks = tuple(each for each in self.tracks if (each.check_inputs.kind, each.id) not in closed)
        reduced, whole = replace(self, tracks=tracks, closed=closed), self.decode()
        stop_parts = _stop_parts(replace(whole, parts=[*filter(reduced.has_open, whole.parts)]))
        return replace(reduced, stop_parts=tuple(stop_parts))


ClosedTracks = frozenset[tuple[GraphPoint, TrackNames]]


class GraphSection(GraphElement, frozen=True, gc=False):
    serial: int
    """Identifies this description in the arrays of arcs."""
    line: str
    start: str
    end: str
    length_km: float | None
    """None if it is negative or unreadable."""
    is_link: bool
    tracks: tuple[GraphTrack, ...]

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.line, self.start, self.end


PointOrSection = GraphPoint | GraphSection


def point_or_section(
    part: Part, dataset: str, since_version: int, body: bytes, codec: ElementCodec
) -> PointOrSection:
    valid = _interned(validity(part))
    common = (intern(dataset), since_version, valid, body, codec)
    identity = [intern(name) for name in part.identity()]
    if part.kind is Kind.OPERATIONAL_POINT:
        latitude, longitude = read_position(part.field("OPGeographicLocation")) or (None, None)
        connections = (*connections_of(part),)
        return GraphPoint(
            *common,
            id=identity[0],
            name=part.value("OPName"),
            latitude=latitude,
            longitude=longitude,
            connections=connections,
            check_inputs=check_inputs_of(part),
            tracks=_interned(_point_tracks(part, has_connections=bool(connections))),
            stop_parts=tuple(_stop_parts(part)),
            type=intern((part.value("OPType") or "").strip()),
            location=location_of(part),
        )
    length = read_number(part.value("SOLLength"))
    line, start, end = identity
    is_link = (part.value("SOLNature") or "").strip() == _LINK
    locations = [location_of(track) for track in part.parts]
    if not any(each and each.ways for each in locations):
        # Where only the section has a place, any of its tracks may lie anywhere in it.
        locations = [location_of(part)] * len(locations)
    return GraphSection(
        *common,
        serial=next(_serials),
        line=line,
        start=start,
        end=end,
        length_km=None if length is None or length < 0 else length,
        is_link=is_link,
        tracks=tuple(
            _track(state, position, days, locations[position], (start, end), is_link=is_link)
            for position, track in enumerate(part.parts)
            if track.kind is Kind.SECTION_TRACK
            for state, days in _constant_states(track, valid.within(validity(track)))
        ),
    )


def _point_tracks(point: Part, *, has_connections: bool) -> tuple[GraphPointTrack, ...]:
    return tuple(
        _interned(
            GraphPointTrack(
                intern(track.identity()[0].strip()),
                _interned(days),
                _inputs_during(state, days),
                placement_of(state, location),
            )
        )
        for track in point.parts
        if track.kind in (Kind.POINT_TRACK, Kind.SIDING)
        for location in [location_of(track)]
        if track.kind is Kind.POINT_TRACK or location or has_connections
        for state, days in _constant_states(track, validity(track))
    )


def _stop_parts(point: Part) -> Iterator[StopPart]:
    for part in point.parts:
        if part.kind is Kind.SIDING:
            for state, days in _constant_states(part, validity(part)):
                yield _stop_part(days, _inputs_during(state, days))
        elif part.kind is Kind.POINT_TRACK:
            yield _stop_part(valid := validity(part), None)
            for platform in part.parts:
                if platform.kind is Kind.PLATFORM:
                    yield _stop_part(valid.within(validity(platform)), check_inputs_of(platform))


@lru_cache(maxsize=8192)
def _stop_part(valid: Period, check_inputs: CheckInputs | None) -> StopPart:
    return StopPart(_interned(valid), check_inputs)


def _inputs_during(track: Part, days: Period) -> CheckInputs:
    return check_inputs_of(as_on(track, days.first) if track.parts else track)


def _constant_states(track: Part, valid: Period) -> list[tuple[Part, Period]]:
    """Return each constant period, with the track reduced to the parts that are valid then."""
    if not track.parts:
        return [(track, valid)]
    periods = _constant_periods(track, valid)
    starts = [days.first for days in periods]
    held: list[list[Part]] = [[] for _ in periods]
    for part in track.parts:
        first, last = validity(part)
        for parts in held[bisect_left(starts, first) : bisect_right(starts, last)]:
            parts.append(part)
    return [(replace(track, parts=parts), days) for parts, days in zip(held, periods, strict=True)]


def _constant_periods(track: Part, valid: Period) -> list[Period]:
    """Split the track's validity wherever a tunnel or a signal in it begins or ends."""
    inner = [validity(part) for part in track.parts]
    lasts = {days.last for days in inner if valid.first <= days.last < valid.last}
    lasts |= {days.first - _DAY for days in inner if valid.first < days.first <= valid.last}
    cuts = sorted(lasts)
    return list(map(Period, [valid.first, *(last + _DAY for last in cuts)], [*cuts, valid.last]))


def _track(
    track: Part,
    position: int,
    valid: Period,
    location: Location | None,
    ends: tuple[str, str],
    *,
    is_link: bool,
) -> GraphTrack:
    check_inputs = _inputs_during(track, valid)
    return GraphTrack(
        id=intern(track.identity()[0]),
        position=position,
        valid=_interned(valid),
        normally_forward=_NORMAL_DIRECTIONS.get((track.value("SOLTrackDirection") or "").strip().upper()),
        speed=speed_of(track),
        profile=None if is_link else track_profile(check_inputs, *ends),
        check_inputs=check_inputs,
        placement=placement_of(track, location),
    )


def _interned(value: _Value) -> _Value:
    """Return an equal object that was seen lately, if any, to save memory."""
    return cast("_Value", _first_seen(value))


@lru_cache(maxsize=8192, typed=True)
def _first_seen(value: Hashable) -> Hashable:
    return value
