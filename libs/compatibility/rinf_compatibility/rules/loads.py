"""Traffic load, by the line categories of EN 15528."""

from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    VERIFIED,
    CheckCase,
    RuleResult,
    incompatible,
    slow_down,
    unknown,
    vehicle_lacks,
    worst,
)
from rinf_compatibility.rules.load_tables import by_load_table, overload, unless_a_cell_is_unread

_DOCUMENT = "IPP_StructureCheckDocRef"


def load(case: CheckCase) -> RuleResult:
    if conflict := overload(case.vehicle):
        return conflict
    if case.is_verified():
        return VERIFIED
    screening = unless_a_cell_is_unread(case, case.apply(_screening))
    if case.track.values("IPP_StructureCheckLoc"):
        return worst([screening, unknown("Structures here need a specific check." + case.cite(_DOCUMENT))])
    return screening


def _screening(case: CheckCase) -> RuleResult:
    if not case.track.values("IPP_LoadCap") and case.track.values("IPP_NCLoadCap"):
        return unknown("The track has only a national category." + case.cite(_DOCUMENT))
    if not case.vehicle.load_table:
        return _by_category(case)
    if result := by_load_table(case):
        return result
    result = _by_category(case)
    if result.outcome.severity < CheckOutcome.UNKNOWN.severity or case.track.has_gaps("IPP_LoadCap"):
        return result
    # Its other values are those of the laden wagon, and it may pass with less.
    if all(pair.category.label in LIMITS.line_categories for pair in case.on_track("IPP_LoadCap")):
        return vehicle_lacks("The wagon's load_table has no payload for the track's category.", "load_table")
    return _outside_the_table(case)


def _by_category(case: CheckCase) -> RuleResult:
    pairs = case.on_track("IPP_LoadCap", always_applies=True)
    borne = [(pair.speed, _category_carries(case, pair.category.label)) for pair in pairs]
    if speeds := [speed for speed, bears in borne if bears]:
        if not max(speeds):
            return case.missing("IPP_LoadCap")
        if case.may_exceed(max(speeds)):
            return slow_down(max(speeds), " with this load")
        return COMPATIBLE
    if case.track.has_gaps("IPP_LoadCap"):
        return case.missing("IPP_LoadCap")
    if all(bears is False for _, bears in borne):
        return incompatible("The vehicle is too heavy for every category of the track.")
    if None in _vehicle_load(case) and not case.vehicle.line_category:
        fields = (
            each for each in ("axle_load_t", "mass_t", "length_m") if getattr(case.vehicle, each) is None
        )
        return vehicle_lacks(
            "The vehicle's line_category, or its axle_load_t, mass_t and length_m, are not given.", *fields
        )
    return _outside_the_table(case)


def _outside_the_table(case: CheckCase) -> RuleResult:
    return unknown("The category is outside the table of EN 15528." + case.cite(_DOCUMENT))


def _category_carries(case: CheckCase, category: str) -> bool | None:
    if category == case.vehicle.line_category:
        return True
    limits = LIMITS.line_categories.get(category)
    if limits is None:
        return None
    demand = _vehicle_load(case)
    if any(own is not None and own > limit for own, limit in zip(demand, limits, strict=True)):
        return False
    return None if None in demand else True


def _vehicle_load(case: CheckCase) -> tuple[float | None, float | None]:
    """Return tonnes per axle and per metre. An assessed category comes first, as it weighs axle spacing too."""
    vehicle = case.vehicle
    if assessed := LIMITS.line_categories.get(vehicle.line_category or ""):
        return assessed
    per_metre = round(vehicle.mass_t / vehicle.length_m, 6) if vehicle.mass_t and vehicle.length_m else None
    return vehicle.axle_load_t, per_metre
