"""Stopping, holding, and the brakes that a line may forbid."""

from dataclasses import replace

from rinf_compatibility.rules.case import (
    COMPATIBLE,
    Case,
    Rule,
    Ruling,
    all_of,
    incompatible,
    not_applicable,
    restricted,
    unknown,
    worst,
)
from rinf_contracts.catalogue import GradientProfile
from rinf_contracts.network import Kind


def steepest(profile: GradientProfile) -> float:
    """Up or down, as a track may be run either way."""
    return max(abs(step.per_mille) for step in profile.gradients)


def _gradient(case: Case) -> float:
    if case.track.kind is Kind.SIDING:
        return float(max(map(abs, case.stated("ILL_Gradient"))))
    return max(map(steepest, case.stated("ILL_GradProfile")))


def _deceleration(case: Case) -> Ruling:
    limit = min(case.stated("ILR_MaxDeceleration"))

    def rule(each: Case) -> Ruling:
        if each.own("max_deceleration_m_s2") <= limit:
            return COMPATIBLE
        return incompatible("The train brakes harder than the track bears.")

    return worst(replace(case, vehicle=coupled.vehicle).ruled_by(rule) for coupled in case.train.vehicles)


def _stopping_distance(case: Case) -> Ruling:
    limit = min(case.stated("CBP_MaxBrakeDist"))
    distances = [coupled.vehicle.stopping_distance_m for coupled in case.train.vehicles]
    own = case.train.stopping_distance_m or (max(filter(None, distances)) if all(distances) else None)
    document = case.to_read("CBP_BrakePerfDocRef")
    if own is None:
        return unknown("The train's stopping_distance_m is not given." + document)
    if own <= limit:
        return COMPATIBLE
    return restricted(f"Keep to a speed from which the train stops within {limit:g} m." + document)


braking = all_of(_deceleration, _stopping_distance)


def brake_heat(case: Case) -> Ruling:
    if _gradient(case) <= case.own("brake_thermal_case").gradient_per_mille:
        return COMPATIBLE
    return restricted("A slope is steeper than the reference case: descend at a speed that the brakes stand.")


def parking_brake(case: Case) -> Ruling:
    if _gradient(case) <= case.own("parking_gradient_per_mille"):
        return COMPATIBLE
    return restricted("The parking brake does not hold here: secure the vehicle by other means.")


def _permitted(name: str, document: str, field: str) -> Rule:
    brake = field.replace("_", " ")

    def rule(case: Case) -> Ruling:
        if getattr(case.vehicle, field) == "not_fitted":
            return not_applicable("None is fitted.")
        limits = set(case.stated(name)) - {True, "allowed", "yes"}
        if not limits:
            return COMPATIBLE
        fitting = case.own(field)
        if not limits & {False, "not allowed", "no"}:
            return restricted(f"The {brake} is {' and '.join(sorted(limits))}." + case.to_read(document))
        if fitting == "switchable":
            return restricted(f"Switch off the {brake}.")
        return incompatible(f"The {brake} is not allowed and cannot be switched off.")

    return rule


magnetic_brake = _permitted("ILR_MagneticBrakes", "ILR_MBDocRef", "magnetic_brake")
eddy_current_brake = _permitted("ILR_EddyCurrentBrakes", "ILR_ECBDocRef", "eddy_current_brake")
regenerative_brake = _permitted("ECS_RegenerativeBraking", "ECS_RegBrakingConditions", "regenerative_brake")
