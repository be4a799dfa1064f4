"""Traffic load, by the line categories of EN 15528."""

from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    VERIFIED,
    Case,
    Ruling,
    incompatible,
    restricted,
    unknown,
    worst,
)

_DOCUMENT = "IPP_StructureCheckDocRef"


def load(case: Case) -> Ruling:
    if case.is_verified():
        return VERIFIED
    screening = case.ruled_by(_screening)
    if case.track.values("IPP_StructureCheckLoc"):
        return worst([screening, unknown("Structures here need a specific check." + case.to_read(_DOCUMENT))])
    return screening


def _screening(case: Case) -> Ruling:
    if not case.track.values("IPP_LoadCap") and case.track.values("IPP_NCLoadCap"):
        return unknown("The track has only a national category." + case.to_read(_DOCUMENT))
    pairs = case.stated("IPP_LoadCap", always_applies=True)
    borne = [(pair.speed, _bears(case, pair.category.label)) for pair in pairs]
    if speeds := [speed for speed, bears in borne if bears]:
        if not max(speeds):
            return case.lacks("IPP_LoadCap")
        if case.may_exceed(max(speeds)):
            return restricted(f"Run at no more than {max(speeds)} km/h with this load.")
        return COMPATIBLE
    if case.track.has_gaps("IPP_LoadCap"):
        return case.lacks("IPP_LoadCap")
    if all(bears is False for _, bears in borne):
        return incompatible("The vehicle is too heavy for every category of the track.")
    if None in _demand(case) and not case.vehicle.line_category:
        return unknown("The vehicle's line_category, or its axle_load_t, mass_t and length_m, are not given.")
    return unknown("The category is outside the table of EN 15528." + case.to_read(_DOCUMENT))


def _bears(case: Case, category: str) -> bool | None:
    if category == case.vehicle.line_category:
        return True
    limits = LIMITS.line_categories.get(category)
    if limits is None:
        return None
    demand = _demand(case)
    if any(own is not None and own > limit for own, limit in zip(demand, limits, strict=True)):
        return False
    return None if None in demand else True


def _demand(case: Case) -> tuple[float | None, float | None]:
    """Tonnes per axle and per metre. An assessed category weighs axle spacing too, so it comes first."""
    vehicle = case.vehicle
    if assessed := LIMITS.line_categories.get(vehicle.line_category or ""):
        return assessed
    per_metre = round(vehicle.mass_t / vehicle.length_m, 6) if vehicle.mass_t and vehicle.length_m else None
    return vehicle.axle_load_t, per_metre
