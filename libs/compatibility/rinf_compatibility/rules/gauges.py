"""Rules on the loading gauge and on combined transport."""

import re
from functools import cache
from itertools import product

from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    CheckCase,
    RuleResult,
    all_of,
    incompatible,
    not_applicable,
    unknown,
    vehicle_lacks,
    worst,
)
from rinf_contracts.vehicles import LoadUnit

_GAUGES = ("ILL_Gauging", "ILL_InteropGauge", "ILL_MultiNatGauge", "ILL_NatGauge")
_PROFILE_NUMBER = re.compile(r"[A-Z]{0,3} ?(\d{2,3})", re.ASCII)
_WIDE_UNITS_FROM = 100


@cache
def _containing(gauge: str, *, presumed: bool = False) -> frozenset[str]:
    """Return the gauge itself and all gauges that contain it."""
    edges = [edge for edge in LIMITS.gauge_order if edge.inner == gauge and (edge.verified or presumed)]
    return frozenset({gauge}).union(*(_containing(edge.outer, presumed=presumed) for edge in edges))


def _upper_parts(case: CheckCase) -> RuleResult:
    of_vehicle, of_track = case.on_both("gauges", *_GAUGES, always_applies=True)
    own, offered = set(of_vehicle) - LIMITS.lower_gauges, set(of_track) - LIMITS.lower_gauges - {"none"}
    if not offered:
        return case.missing(_GAUGES[0])
    if not own:
        return vehicle_lacks("The vehicle's gauges name none for the upper parts.", "gauges")
    pairs = list(product(own - {"other"}, offered))
    if any(track in _containing(vehicle) for vehicle, track in pairs):
        return COMPATIBLE
    if pairs and all(vehicle in _containing(track) for vehicle, track in pairs):
        return incompatible("The vehicle's gauge is larger than the track's.")
    likely = any(track in _containing(vehicle, presumed=True) for vehicle, track in pairs)
    hint = "The vehicle probably fits, but this" if likely else "Whether the vehicle fits"
    return unknown(f"{hint} is not established for these gauges. Compare their profiles in EN 15273.")


def _lower_parts(case: CheckCase) -> RuleResult:
    offered = LIMITS.lower_gauges.intersection(case.track.values(*_GAUGES))
    own = LIMITS.lower_gauges.intersection(case.vehicle.gauges or ())
    if offered & own or not (offered or own):
        return COMPATIBLE
    if offered and own:
        return unknown("The gauges of the lower parts differ. Compare their profiles in EN 15273.")
    if offered:
        return vehicle_lacks("The vehicle names no gauge for the lower parts.", "gauges")
    return unknown("The track names no gauge for the lower parts.", *case.missing(_GAUGES[0]).gaps)


def _special_points(case: CheckCase) -> RuleResult:
    if case.track.values("ILL_GaugeCheckLoc"):
        return unknown("Particular points here need a specific check." + case.cite("ILL_GaugeCheckDocRef"))
    return COMPATIBLE


gauge = all_of(_upper_parts, _lower_parts, _special_points)


def combined_transport(case: CheckCase) -> RuleResult:
    if not case.vehicle.load_units:
        return not_applicable("The vehicle is given no load units.")
    return worst(_load_unit(case, unit) for unit in case.vehicle.load_units)


def _load_unit(case: CheckCase, unit: LoadUnit) -> RuleResult:
    name = LIMITS.load_unit_profiles[unit.kind]
    numbers = [
        int(match[1]) for label in case.track.values(name) if (match := _PROFILE_NUMBER.fullmatch(label))
    ]
    # Numbers of two digits and of three are separate scales, for narrow and for wide units.
    wide = unit.profile_number >= _WIDE_UNITS_FROM
    comparable = [number for number in numbers if (number >= _WIDE_UNITS_FROM) == wide]
    if not comparable:
        gaps = () if case.track.values(name) or case.track.does_not_apply(name) else case.missing(name).gaps
        return unknown(
            f"{case.track.title(name)} has no number for this width. Read ERA/TD/2023-01/CCT.", *gaps
        )
    if unit.profile_number <= max(comparable) + unit.correction:
        return COMPATIBLE
    return incompatible("A load unit is higher than the line's profile allows.")
