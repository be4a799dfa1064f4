"""Where along a section it is split."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.network import Part
from rinf_contracts.values import read_number, read_position
from rinf_topology.geometry import Coordinates
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.rules.update import InvalidChangeError

_FIT_KM = 0.15
"""How far a length may be from the difference of the kilometres. Some managers round both to 100 m."""
_OVERHANG_KM = 1.0
"""How far beyond a section's ends a kilometre may lie, and still be taken for one of its line."""

Halves = frozenset[int]
"""0 is the half at the section's start, and 1 the other."""
BOTH: Halves = frozenset({0, 1})


@dataclass(frozen=True)
class Cut:
    length_km: float
    distance_km: float
    km: float | None
    ends_km: tuple[float, float] | None
    """The kilometres of the section's start and end, if the new point's lies between them."""

    def halves(self, *kilometres: float | None) -> Halves | None:
        """Return the halves on which a spot or a range lies, or None if its kilometres do not tell."""
        known = [km for km in kilometres if km is not None]
        if self.km is None or self.ends_km is None or not known or len(known) < len(kilometres):
            return None
        if max(known) < min(self.ends_km) - _OVERHANG_KM or min(known) > max(self.ends_km) + _OVERHANG_KM:
            return None
        along = [(km - self.km) * self.sign for km in known]
        return frozenset(int(each > 0) for each in along if each) or BOTH

    @property
    def sign(self) -> int:
        """1 if the kilometres rise from the section's start to its end, and else -1."""
        return -1 if self.ends_km and self.ends_km[1] < self.ends_km[0] else 1


def kilometres_of(points: Iterable[Part], line: str) -> list[float]:
    locations = (entry for point in points for entry in point.entries if entry.tag == "OPRailwayLocation")
    on_line = (it for it in locations if loose_id(it.attribute("NationalIdentNum") or "") == loose_id(line))
    return sorted({km for it in on_line if (km := read_number(it.attribute("Kilometer"))) is not None})


def position_of(points: Iterable[Part]) -> Coordinates | None:
    found = filter(None, (read_position(point.field("OPGeographicLocation")) for point in points))
    return next(((each.longitude, each.latitude) for each in found), None)


def place_cut(
    length: float, starts: Sequence[float], ends: Sequence[float], km: float | None, distance: float | None
) -> Cut:
    """Work out the distance from the kilometre, or the reverse. Raises `UpdateError` where that would be a guess."""
    pair = min(product(starts, ends), key=lambda it: abs(abs(it[1] - it[0]) - length), default=None)
    fits = pair is not None and pair[0] != pair[1] and abs(abs(pair[1] - pair[0]) - length) <= _FIT_KM
    known = (
        f"runs from km {figure(pair[0])} to km {figure(pair[1])}" if pair else "lacks a kilometre at an end"
    )
    if distance is None:
        if km is None:
            raise InvalidChangeError("Say where the point lies: give its km, or distance_km from the start.")
        if not (pair and fits):
            raise InvalidChangeError(
                f"The section {known} and is {figure(length)} km long, so the kilometre does not tell where in it "
                "the point lies. Give distance_km from its start too."
            )
        if not min(pair) < km < max(pair):
            raise InvalidChangeError(f"The section {known}. Give a km between those.")
        distance = (km - pair[0]) / (pair[1] - pair[0]) * length
    distance = round(distance, 3)
    if not 0 < distance < length:
        raise InvalidChangeError(
            f"The section is {figure(length)} km long, so {figure(distance)} km from its start is not inside it. "
            "Give a place between its ends."
        )
    if pair and fits:
        expected = pair[0] + (pair[1] - pair[0]) * distance / length
        if km is not None and abs(km - expected) > _FIT_KM:
            raise InvalidChangeError(
                f"The section {known}, so {figure(distance)} km from its start is km {expected:.3f}, and not km "
                f"{figure(km)}. Correct one of them, or give only one."
            )
        km = round(expected, 3) if km is None else km
    elif km is not None and not pair and (starts or ends):
        pair = _from_one_end(starts, ends, km, distance, length)
    return Cut(length, distance, km, pair if pair and km is not None and min(pair) < km < max(pair) else None)


def _from_one_end(
    starts: Sequence[float], ends: Sequence[float], km: float, distance: float, length: float
) -> tuple[float, float] | None:
    own = distance if starts else length - distance
    known = min(starts or ends, key=lambda each: abs(abs(each - km) - own))
    if abs(abs(known - km) - own) > _FIT_KM:
        return None
    other = known + (length if km > known else -length)
    return (known, other) if starts else (other, known)
