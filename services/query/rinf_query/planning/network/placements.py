"""What routing keeps of net references: where a point, a track or a tunnel lies on linear elements."""

from sys import intern
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from rinf_compatibility import CheckInputs, check_inputs_of, tunnel_inputs_of
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology.references import Extent, Place, extents_in, references_of
from rinf_contracts.values import read_number

_SPEED = "1.1.1.1.2.5"
_TUNNELS = (Kind.SECTION_TUNNEL, Kind.POINT_TUNNEL, Kind.SIDING_TUNNEL)


class Spot(NamedTuple):
    element: str
    offset: float


class Way(NamedTuple):
    """An extent without its geometry and its IRIs."""

    elements: tuple[str, ...]
    start: tuple[str, float | None] | None
    end: tuple[str, float | None] | None


class Location(NamedTuple):
    ways: tuple[Way, ...]
    spots: tuple[Spot, ...]

    def elements(self) -> set[str]:
        places = (*self.spots, *(place for way in self.ways for place in (way.start, way.end) if place))
        return {id for way in self.ways for id in way.elements} | {place[0] for place in places}


class Placement(Struct, frozen=True, gc=False, eq=False):
    """Where a track lies, and what is checked on it."""

    location: Location
    check_inputs: CheckInputs
    """Without the tunnels that have a place of their own."""
    speed: float | None
    tunnels: tuple[tuple[Location, CheckInputs], ...]
    platforms: tuple[Location | None, ...]


def location_of(part: Part) -> Location | None:
    """Return the part's references to linear elements, or None if it has none."""
    if not (references := references_of(part)):
        return None
    ways = [_way(extent) for reference in references for extent in extents_in(reference)]
    places = [_place(reference) for reference in references if isinstance(reference, Place)]
    spots = [Spot(place[0], place[1]) for place in places if place and place[1] is not None]
    location = Location(tuple(way for way in ways if any(way)), tuple(spots))
    return location if any(location) else None


def placement_of(track: Part, location: Location | None) -> Placement | None:
    """Return the placement of a track at a location. A mere spot does not say where a track runs."""
    if location is None or not location.ways:
        return None
    tunnels, unplaced = [], []
    for part in track.parts:
        if part.kind in _TUNNELS and (its := location_of(part)) and its.ways:
            tunnels.append((its, tunnel_inputs_of(track, part)))
        else:
            unplaced.append(part)
    platforms = tuple(location_of(part) for part in track.parts if part.kind is Kind.PLATFORM)
    inputs = check_inputs_of(replace(track, parts=unplaced))
    return Placement(location, inputs, speed_of(track), tuple(tunnels), platforms)


def speed_of(track: Part) -> float | None:
    catalogue = load_catalogue()
    speed = catalogue[_SPEED]
    entries = zip(catalogue.of_entries(track), track.entries, strict=True)
    speeds = [read_number(entry.given) for parameter, entry in entries if parameter is speed]
    return min((each for each in speeds if each and each >= 1), default=None)


def _way(extent: Extent) -> Way:
    return Way(tuple(intern(id.strip()) for id in extent.elements), _place(extent.start), _place(extent.end))


def _place(place: Place | None) -> tuple[str, float | None] | None:
    id = (place.element or "").strip() if place else ""
    return (intern(id), place.offset_m) if place and id else None
