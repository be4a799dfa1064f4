"""The flat plan on which networks are drawn, and its place on the globe."""

from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

# A place on the plan is a complex number: kilometres east and north of the centre.
Place = complex

# The largest plan that stays on Europe's mainland.
MAX_WIDTH = 1550.0
MAX_HEIGHT = 620.0

_CENTRE_LATITUDE = 49.6
_CENTRE_LONGITUDE = 17.5
_EARTH_RADIUS = 6371.0
_KILOMETRES_PER_DEGREE = 111.2


class LatLon(NamedTuple):
    latitude: float
    longitude: float

    def towards(self, other: "LatLon", share: float) -> "LatLon":
        return LatLon(
            self.latitude + (other.latitude - self.latitude) * share,
            self.longitude + (other.longitude - self.longitude) * share,
        )


def to_lat_lon(place: Place) -> LatLon:
    """Convert a place to coordinates, rounded as in RINF. The plan is warped, so that no border is straight."""
    east = place.real + 16 * sin(place.imag / 61 + 1) + 9 * sin(place.real / 47)
    north = place.imag + 19 * sin(place.real / 83 + 2) + 8 * sin(place.imag / 43)
    latitude = _CENTRE_LATITUDE + north / _KILOMETRES_PER_DEGREE
    longitude = _CENTRE_LONGITUDE + east / (_KILOMETRES_PER_DEGREE * cos(radians(latitude)))
    return LatLon(round(latitude, 4), round(longitude, 4))


def metres_between(start: LatLon, end: LatLon) -> float:
    """Return the great-circle distance."""
    north = sin(radians(end.latitude - start.latitude) / 2)
    east = sin(radians(end.longitude - start.longitude) / 2)
    narrowing = cos(radians(start.latitude)) * cos(radians(end.latitude))
    return 2000 * _EARTH_RADIUS * asin(sqrt(north * north + narrowing * east * east))


def along_curve(before: Place, start: Place, end: Place, after: Place, share: float) -> Place:
    """Interpolate between `start` and `end` on a smooth curve through all four places."""
    chord = end - start
    leaving = (end - before) * (abs(chord) / abs(end - before))
    arriving = (after - start) * (abs(chord) / abs(after - start))
    bow = (leaving - chord) * (1 - share) - (arriving - chord) * share
    return start + chord * share + bow * (share * (1 - share))
