"""Rules on current collection, which are applied under one supply system at a time."""

import re
from dataclasses import replace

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
    vehicle_lacks,
    where_required,
    worst,
)
from rinf_compatibility.rules.supply import electrical, states_supply, takes_no_current
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Vehicle

_FORCE = re.compile(r"(?:(\d+(?:\.\d+)?) ?N? ?- ?)?\+?(\d+(?:\.\d+)?) ?N?", re.ASCII)

current_limitation = where_required(
    "ERS_PowerLimitOnBoard", "current_limitation", incompatible("The vehicle cannot limit its current.")
)
dropping_device = where_required(
    "ERS_AutoDropRequired",
    "automatic_dropping_device",
    incompatible("No automatic dropping device is fitted."),
)
wire_height = all_of(
    track_at_least(
        "ECS_MinWireHeight", "min_wire_height_m", incompatible("The wire is too low for the pantograph.")
    ),
    track_at_most(
        "ECS_MaxWireHeight", "max_wire_height_m", incompatible("The wire is too high for the pantograph.")
    ),
)
_standstill = track_at_least(
    "ECS_MaxStandstillCurrent",
    "standstill_current_a",
    incompatible("The vehicle draws too much at standstill."),
)
_signboard = track_at_least(
    "EOS_DistSignToPhaseEnd", "cab_to_pantograph_m", incompatible("The signboard is too near the separation.")
)
_DC_ONLY = not_applicable("The limit holds only for vehicles on direct current.")
_standstill_on_line = electrical(
    lambda case: _standstill(case) if (case.supply or "").startswith("DC") else _DC_ONLY
)


def standstill_current(case: CheckCase) -> RuleResult:
    if case.track.kind is not Kind.SIDING or states_supply(case.track):
        return _standstill_on_line(case)
    # This siding does not say what its supply is, so each that the vehicle takes is tried.
    supplies = () if takes_no_current(case.vehicle) else case.on_vehicle("energy_supply_systems")
    under = [replace(case, vehicle=case.vehicle.under(name)) for name in supplies if name.startswith("DC")]
    return worst([_DC_ONLY, *(each.apply(_standstill) for each in under)])


def pantograph_head(case: CheckCase) -> RuleResult:
    conflict = incompatible("None of the vehicle's heads is accepted.")
    if set(case.on_track("EPA_TSIHeads", "EPA_OtherHeads")) == {"none"}:
        lacks_others = case.track.values("EPA_TSIHeads") and not case.track.values("EPA_OtherHeads")
        return case.missing("EPA_OtherHeads" if lacks_others else "EPA_TSIHeads")
    return case.match_any(case.on_vehicle("pantograph_heads"), conflict, "EPA_TSIHeads", "EPA_OtherHeads")


def contact_strip(case: CheckCase) -> RuleResult:
    strips, own = case.on_track("EPA_StripMaterial"), case.on_vehicle("contact_strip_materials")
    common = [strip for strip in strips if strip.material.label in own]
    named = [strip for strip in common if strip.material.label != "other"]
    limits = [strip.metallic_content for strip in named]
    if None in limits:
        return COMPATIBLE
    if limits and case.on_vehicle("contact_strip_metal_percent") <= max(limits):
        return COMPATIBLE
    if common != named:
        return unknown("Both sides say 'other'. Ask the infrastructure manager.")
    if case.track.has_gaps("EPA_StripMaterial"):
        return case.missing("EPA_StripMaterial")
    if any(_is_treated_carbon(strip.material.label) for strip in strips if strip not in common) and any(
        map(_is_treated_carbon, own)
    ):
        return unknown(
            "Impregnated carbon may be carbon with additive material. Compare the metallic content."
        )
    return incompatible("None of the vehicle's strips is permitted.")


def _is_treated_carbon(material: str) -> bool:
    return material.startswith(("impregnated carbon", "carbon with additive"))


def contact_force(case: CheckCase) -> RuleResult:
    ranges = [_force_range(text) for text in case.on_track("ERS_ContactForce")]
    if None in ranges:
        return unknown(
            "The permitted force is no figure or range. Compare it with the pantograph's force curve."
        )
    if all(
        lowest <= case.on_vehicle("contact_force_n") <= highest for lowest, highest in filter(None, ranges)
    ):
        return COMPATIBLE
    return restricted("Adjust the pantograph or slow down, to keep to the permitted force.")


def _force_range(text: str) -> tuple[float, float] | None:
    """Read `120 N` or `90-120`, but not `70,80`, which may be a list as well as a decimal."""
    match = _FORCE.fullmatch(text.strip())
    lowest, highest = (float(match[1] or 0), float(match[2])) if match else (0, 0)
    return (lowest, highest) if lowest < highest else None


def raised_pantographs(case: CheckCase) -> RuleResult:
    permitted = case.on_track("EPA_NumRaisedSpeed")
    number, spacing = _number_and_spacing(case)
    if number is None:
        return vehicle_lacks(
            "The raised_pantographs of the train, or of each electric vehicle, is not given.",
            "raised_pantographs",
        )
    enough = [rule for rule in permitted if number <= rule.number]
    if enough and number > 1 and spacing is None:
        return vehicle_lacks("The train's pantograph_spacing_m is not given.", "pantograph_spacing_m")
    speeds = [rule.speed for rule in enough if number <= 1 or spacing >= rule.spacing]
    if not speeds:
        return restricted("Lower pantographs, to a number and spacing that the line permits.")
    if not max(speeds):
        return case.missing("EPA_NumRaisedSpeed")
    if case.may_exceed(max(speeds)):
        return slow_down(max(speeds), " with these pantographs raised")
    return COMPATIBLE


def _number_and_spacing(case: CheckCase) -> tuple[float | None, float | None]:
    """Return the number of raised pantographs in the train and their spacing. A vehicle knows only its own."""
    units: list[Vehicle] = []
    for coupled in case.train.vehicles:
        if not takes_no_current(coupled.vehicle):
            units += [coupled.vehicle.under(case.supply or "")] * coupled.count
    counts = [unit.raised_pantographs for unit in units]
    number = case.train.raised_pantographs
    if number is None and None not in counts:
        number = sum(filter(None, counts))
    return number, case.train.pantograph_spacing_m or (
        units[0].pantograph_spacing_m if len(units) == 1 else None
    )


def phase_separation(case: CheckCase) -> RuleResult:
    if any(case.track.values("EOS_DistSignToPhaseEnd")):
        return _signboard(case)
    if case.track.country != "FR" or not any(case.on_track("EOS_Phase")):
        return not_applicable("The check concerns phase separations in France.")
    case.on_track("EOS_DistSignToPhaseEnd")
    return case.missing("EOS_DistSignToPhaseEnd")
