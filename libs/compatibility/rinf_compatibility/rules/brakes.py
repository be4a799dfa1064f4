"""Rules on braking, on parking, and on the brakes that a line may forbid."""

from dataclasses import replace

from rinf_compatibility.rules.case import (
    COMPATIBLE,
    CheckCase,
    Rule,
    RuleResult,
    all_of,
    incompatible,
    not_applicable,
    restricted,
    vehicle_lacks,
    worst,
)
from rinf_compatibility.rules.kinds import is_freight_wagon, is_trailing_stock
from rinf_contracts.catalogue import GradientProfile
from rinf_contracts.network import Kind

_WHOLE_TRAINS_ONLY = not_applicable("Braking is checked for a whole train, with its traction.")
_BEYOND_ADHESION_M_S2 = 2.5
"""The usual limit of a track. A vehicle that brakes by its wheels alone stays well below it."""
_TRACK_BRAKES = ("magnetic_brake", "eddy_current_brake")


def steepest(profile: GradientProfile) -> float:
    """Return the steepest gradient, up or down, as a track may be run either way."""
    return max(abs(step.per_mille) for step in profile.gradients)


def _gradient(case: CheckCase) -> float:
    profiles = case.track.values("ILL_GradProfile")
    if case.track.kind is Kind.SIDING and (case.track.values("ILL_Gradient") or not profiles):
        return float(max([*map(abs, case.on_track("ILL_Gradient")), *map(steepest, profiles)]))
    return max(map(steepest, case.on_track("ILL_GradProfile")))


def _is_left_to_the_train(case: CheckCase, field: str) -> bool:
    """Return whether only wagons and coaches are checked, and none has a value that a whole train has."""
    vehicles = [coupled.vehicle for coupled in case.train.vehicles]
    return all(is_trailing_stock(vehicle) and getattr(vehicle, field) is None for vehicle in vehicles)


def _deceleration(case: CheckCase) -> RuleResult:
    if _is_left_to_the_train(case, "max_deceleration_m_s2"):
        return _WHOLE_TRAINS_ONLY
    limit = min(case.on_track("ILR_MaxDeceleration"))

    def rule(each: CheckCase) -> RuleResult:
        is_unstated = each.vehicle.max_deceleration_m_s2 is None
        if is_unstated and limit >= _BEYOND_ADHESION_M_S2 and is_freight_wagon(each.vehicle):
            return not_applicable("A wagon cannot brake so hard.")
        if each.on_vehicle("max_deceleration_m_s2") <= limit:
            return COMPATIBLE
        return incompatible("The train brakes harder than the track bears.")

    return worst(replace(case, vehicle=coupled.vehicle).apply(rule) for coupled in case.train.vehicles)


def _stopping_distance(case: CheckCase) -> RuleResult:
    if not case.train.stopping_distance_m and _is_left_to_the_train(case, "stopping_distance_m"):
        return _WHOLE_TRAINS_ONLY
    limit = min(case.on_track("CBP_MaxBrakeDist"))
    distances = [coupled.vehicle.stopping_distance_m for coupled in case.train.vehicles]
    own = case.train.stopping_distance_m or (max(filter(None, distances)) if all(distances) else None)
    document = case.cite("CBP_BrakePerfDocRef")
    if own is None:
        return vehicle_lacks(
            "The train's stopping_distance_m is not given." + document, "stopping_distance_m"
        )
    if own <= limit:
        return COMPATIBLE
    return restricted(f"Keep to a speed from which the train stops within {limit:g} m." + document)


braking = all_of(_deceleration, _stopping_distance)


def brake_heat(case: CheckCase) -> RuleResult:
    if (
        not (gradient := _gradient(case))
        or gradient <= case.on_vehicle("brake_thermal_case").gradient_per_mille
    ):
        return COMPATIBLE
    return restricted("A slope is steeper than the reference case: descend at a speed that the brakes stand.")


def parking_brake(case: CheckCase) -> RuleResult:
    if not (gradient := _gradient(case)) or gradient <= case.on_vehicle("parking_gradient_per_mille"):
        return COMPATIBLE
    return restricted("The parking brake does not hold here: secure the vehicle by other means.")


def _brake_rule(name: str, document: str, field: str) -> Rule:
    brake = field.replace("_", " ")

    def rule(case: CheckCase) -> RuleResult:
        if getattr(case.vehicle, field) == "not_fitted":
            return not_applicable("None is fitted.")
        if getattr(case.vehicle, field) is None and field in _TRACK_BRAKES and is_freight_wagon(case.vehicle):
            return not_applicable("Freight wagons have no track brakes.")
        limits = set(case.on_track(name)) - {True, "allowed", "yes"}
        if not limits:
            return COMPATIBLE
        fitting = case.on_vehicle(field)
        if not limits & {False, "not allowed", "no"}:
            return restricted(f"The {brake} is {' and '.join(sorted(limits))}." + case.cite(document))
        if fitting == "switchable":
            return restricted(f"Switch off the {brake}.")
        return incompatible(f"The {brake} is not allowed and cannot be switched off.")

    return rule


magnetic_brake = _brake_rule("ILR_MagneticBrakes", "ILR_MBDocRef", "magnetic_brake")
eddy_current_brake = _brake_rule("ILR_EddyCurrentBrakes", "ILR_ECBDocRef", "eddy_current_brake")
regenerative_brake = _brake_rule("ECS_RegenerativeBraking", "ECS_RegBrakingConditions", "regenerative_brake")
