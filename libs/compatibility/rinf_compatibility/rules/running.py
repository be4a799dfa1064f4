"""Rules on wheels, curves, climate, tunnels, platforms and sidings."""

from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.authorisation import authorised_speed
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    CheckCase,
    RuleResult,
    all_of,
    incompatible,
    not_applicable,
    restricted,
    slow_down,
    track_at_least,
    track_at_most,
    unknown,
    unless_it_cannot_matter,
    vehicle_lacks,
    where_required,
    worst,
)
from rinf_compatibility.rules.kinds import carries_nobody, is_trailing_stock
from rinf_contracts.network import Kind

_FIRE_CATEGORIES = ("none", "A", "B")
_PASSENGER_TRAINS_ONLY = not_applicable(
    "The categories are those of passenger trains, not of freight trains."
)

wheel_diameter = track_at_most(
    "ISC_MinWheelDiaFixObtuseCrossings",
    "min_wheel_diameter_mm",
    incompatible("The wheels are too small for the fixed obtuse crossings."),
)
curve = track_at_least(
    "ILL_MinRadHorzCurve", "min_curve_radius_m", incompatible("A curve is too tight for the vehicle.")
)
severe_climate = where_required(
    "IPP_SevereClimateCon", "severe_climate", restricted("Do not run in severe snow, ice or hail.")
)


def track_gauge(case: CheckCase) -> RuleResult:
    conflict = incompatible("The wheelsets do not fit the track gauge.")
    own, _ = case.on_both("track_gauges", "ITP_NomGauge", always_applies=True)
    return case.match_any(own, conflict, "ITP_NomGauge")


def gauge_changeover(case: CheckCase) -> RuleResult:
    facilities = {name.casefold() for name in case.on_track("OPTypeGaugeChangeover", always_applies=True)}
    if facilities & {name.casefold() for name in case.on_vehicle("gauge_changeover_facilities")}:
        return COMPATIBLE
    return incompatible("The train must change gauge here, and cannot use this facility.")


def vertical_radius(case: CheckCase) -> RuleResult:
    radii = case.on_track("ILL_MinRadVertCurve")
    if not all(radius.crest and radius.hollow for radius in radii):
        return case.missing("ILL_MinRadVertCurve")
    conflict = incompatible("A vertical curve is too tight for the vehicle.")
    crest, hollow = min(radius.crest for radius in radii), min(radius.hollow for radius in radii)
    return case.apply(
        lambda _: COMPATIBLE if crest >= case.on_vehicle("min_crest_radius_m") else conflict,
        lambda _: COMPATIBLE if hollow >= case.on_vehicle("min_hollow_radius_m") else conflict,
    )


def flange_lubrication(case: CheckCase) -> RuleResult:
    if case.vehicle.flange_lubrication == "not_fitted":
        return not_applicable("None is fitted.")
    if case.vehicle.flange_lubrication is None and is_trailing_stock(case.vehicle):
        return not_applicable("Wagons and coaches do not lubricate their flanges.")
    if not any(case.on_track("IHS_FlangeLubeForbidden")):
        return COMPATIBLE
    if case.on_vehicle("flange_lubrication") == "switchable":
        return restricted("Switch off flange lubrication.")
    return incompatible("Flange lubrication is forbidden and cannot be switched off.")


def _hot_axle_box(case: CheckCase) -> RuleResult:
    if not any(case.on_track("IHS_HABDExist")):
        return not_applicable("The track has no detector.")
    monitoring = case.on_vehicle("axle_bearing_monitoring")
    if monitoring == "on_board":
        return COMPATIBLE
    if monitoring == "trackside" and all(case.on_track("IHS_TSIHABD", always_applies=True)):
        return COMPATIBLE
    return unknown("Compare the bearings' target area with the manager's description of its detectors.")


hot_axle_box = unless_it_cannot_matter(
    _hot_axle_box,
    lambda vehicle: vehicle.axle_bearing_monitoring == "on_board",
    "The bearings are monitored on board",
)


def _cant_deficiency(case: CheckCase) -> RuleResult:
    pairs, cants = case.on_both("running_pairs", "ITP_CantDeficiency")
    speeds = [pair.speed_kmh for pair in pairs if pair.cant_deficiency_mm >= max(map(abs, cants))]
    if not speeds:
        return restricted("Slow down in curves, to a cant deficiency that the vehicle was assessed for.")
    if case.may_exceed(max(speeds)):
        return slow_down(max(speeds))
    return COMPATIBLE


def _rail_inclination(case: CheckCase) -> RuleResult:
    own, inclinations = case.on_both("rail_inclinations", "ITP_RailInclination")
    if set(inclinations) <= set(own):
        return COMPATIBLE
    return restricted(
        "Agree a speed with the manager: the vehicle was not assessed for this rail inclination."
    )


running = all_of(_cant_deficiency, _rail_inclination, authorised_speed)


def _temperature(case: CheckCase) -> RuleResult:
    own, needed = (
        [LIMITS.temperature_ranges.get(label.split()[0]) for label in labels]
        for labels in case.on_both("temperature_ranges", "IPP_TempRange")
    )
    if not own:
        return vehicle_lacks("The vehicle's temperature_ranges name none.", "temperature_ranges")
    if None in needed + own:
        return unknown("The limits of a temperature range are not known.")
    lowest, highest = min(low for low, _ in filter(None, own)), max(high for _, high in filter(None, own))
    if all(lowest <= low and high <= highest for low, high in filter(None, needed)):
        return COMPATIBLE
    return restricted(f"Run only between {lowest} and +{highest} °C.")


temperature = unless_it_cannot_matter(
    _temperature,
    lambda vehicle: any(label.startswith("Tx") for label in vehicle.temperature_ranges or ()),
    "The vehicle's range covers all others",
)


def tunnel_fire(case: CheckCase) -> RuleResult:
    if not case.track.entries("ITU_FireCatReq", "ITU_NatFireCatReq"):
        return not_applicable("There is no tunnel that needs a fire category.")
    is_freight = _is_freight(case)
    results = [_PASSENGER_TRAINS_ONLY if is_freight else case.apply(_fire_category)]
    if case.track.has_gaps("ITU_FireCatReq") and not is_freight:
        results.append(case.missing("ITU_FireCatReq"))
    if case.track.values("ITU_NatFireCatReq"):
        results.append(unknown("A national fire category is required. Read the national rules."))
    return worst(results)


def _is_freight(case: CheckCase) -> bool:
    """Return whether it has no fire category, in a train that has wagons and no passengers."""
    categories = (None, "none") if case.vehicle.hauled else ("none",)
    has_wagons = any(coupled.vehicle.hauled for coupled in case.train.vehicles)
    return has_wagons and _has_no_passengers(case) and case.vehicle.fire_category in categories


def _has_no_passengers(case: CheckCase) -> bool:
    return all(carries_nobody(coupled.vehicle) for coupled in case.train.vehicles)


def _fire_category(case: CheckCase) -> RuleResult:
    required = set(case.on_track("ITU_FireCatReq")) - {"none"}
    if not required or required == {case.on_vehicle("fire_category")}:
        return COMPATIBLE
    own = case.on_vehicle("fire_category")
    if not {own, *required} <= set(_FIRE_CATEGORIES):
        return unknown("The order of these fire categories is not known.")
    if _FIRE_CATEGORIES.index(own) >= max(map(_FIRE_CATEGORIES.index, required)):
        return COMPATIBLE
    if own == "none" and _has_no_passengers(case):
        return restricted(
            "Take no passengers through the tunnels: the vehicle has no fire category for that."
        )
    return incompatible("A tunnel requires a higher fire category.")


def length(case: CheckCase) -> RuleResult:
    at_platform = case.track.kind is Kind.PLATFORM
    usable = max(case.on_track("IPL_Length" if at_platform else "IPP_Length"))
    own = case.train.total_length_m
    if own is None:
        return vehicle_lacks("The train's length_m is not given, nor that of each vehicle.", "length_m")
    if own <= usable:
        return COMPATIBLE
    if at_platform:
        return restricted("The train is longer than the platform: keep the doors beyond it closed.")
    return restricted("The train is longer than the siding: divide it, or do not stable it here.")


def platform_height(case: CheckCase) -> RuleResult:
    vehicle = case.vehicle
    if carries_nobody(vehicle) or vehicle.platform_heights == ():
        return not_applicable("The vehicle carries no passengers.")
    condition = restricted("The vehicle does not serve this platform height: provide boarding aids.")
    own, _ = case.on_both("platform_heights", "IPL_Height", always_applies=True)
    return case.match_any(own, condition, "IPL_Height")
