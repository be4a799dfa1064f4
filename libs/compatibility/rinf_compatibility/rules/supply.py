"""Rules on which of a track's supply systems a vehicle can use. Each Set of the track describes one."""

from dataclasses import replace
from typing import NamedTuple

from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.gaps import GapKind, union
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    CheckCase,
    Rule,
    RuleResult,
    best,
    incompatible,
    not_applicable,
    restricted,
    unknown,
    vehicle_lacks,
    worst,
)
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Vehicle

_TYPE, _VOLTAGE = "ECS_SystemType", "ECS_VoltFreq"
_OVERHEAD, _NOT_ELECTRIFIED = "Overhead contact line (OCL)", "Not electrified"
_NO_CURRENT = not_applicable("The vehicle takes no current from the line.")


class _SupplySystem(NamedTuple):
    set: str | None
    line: str | None
    voltage: str | None


def takes_no_current(vehicle: Vehicle) -> bool:
    supplies = vehicle.energy_supply_systems
    return bool(vehicle.hauled or supplies == () or (vehicle.own_power and not supplies))


def _systems(track: TrackFacts) -> list[_SupplySystem]:
    lines = [(entry.group, track.value_of(_TYPE, entry)) for entry in track.entries(_TYPE)]
    voltages = [(entry.group, track.value_of(_VOLTAGE, entry)) for entry in track.entries(_VOLTAGE)]
    # Files often name a Set on only one of the two, or a different one on each.
    loose = [voltage for group, voltage in voltages if group not in dict(lines)]
    return [
        _SupplySystem(group, line, voltage)
        for group, line in lines or [(None, None)]
        for voltage in [value for its, value in voltages if its == group] or loose or [None]
    ]


def _check_system(case: CheckCase, system: _SupplySystem) -> RuleResult:
    if system.line == _NOT_ELECTRIFIED or system.voltage == "Not Fitted":
        return incompatible("The track is not electrified.")
    if system.voltage is None:
        return case.missing(_VOLTAGE if system.line else _TYPE)
    if system.voltage not in (case.vehicle.energy_supply_systems or ()):
        return incompatible("The vehicle does not take the track's voltage and frequency.")
    if system.line is None:
        return case.missing(_TYPE)
    if system.voltage == "other":
        return unknown("Both sides say 'other'. Ask the infrastructure manager.")
    collectors = case.vehicle.contact_line_systems
    if system.line in (collectors or (_OVERHEAD,)):
        return COMPATIBLE
    if collectors is None:
        return vehicle_lacks(
            "The vehicle's contact_line_systems is not given, and the line is not overhead.",
            "contact_line_systems",
        )
    return incompatible("The vehicle cannot take current from this type of contact line.")


def _under_supply(case: CheckCase, rule: Rule, *, overhead: bool = False) -> RuleResult | None:
    """Return the rule's best result among the systems that the vehicle can use, or None if it can use none."""
    systems = _systems(case.track)
    results = []
    for system in systems:
        if _check_system(case, system) is not COMPATIBLE or system.voltage is None:
            continue
        if overhead and system.line != _OVERHEAD:
            results.append(not_applicable("The vehicle uses no pantograph here."))
            continue
        track = case.track.without_sets({other.set for other in systems} - {system.set})
        under = CheckCase(track, case.vehicle.under(system.voltage), case.train, system.voltage)
        results.append(under.apply(rule)._replace(supply=system.voltage))
    if not results:
        return None
    result = best(results)
    if result.outcome is CheckOutcome.INCOMPATIBLE and case.vehicle.own_power:
        return restricted(f"Run on own power. {result.reason}")._replace(supply=result.supply)
    return result


def states_supply(track: TrackFacts) -> bool:
    return any(entry.applies != "N" for entry in track.entries(_TYPE, _VOLTAGE))


def _under_any_supply(case: CheckCase, rule: Rule) -> RuleResult:
    """Apply a rule on a station track that names no supply, under each one that the vehicle takes."""
    results = [
        replace(case, vehicle=case.vehicle.under(supply), supply=supply).apply(rule)._replace(supply=supply)
        for supply in case.on_vehicle("energy_supply_systems")
    ]
    result = worst(results)
    if result.outcome is not CheckOutcome.INCOMPATIBLE:
        return result
    if case.vehicle.own_power:
        return restricted(f"Run on own power. {result.reason}")._replace(supply=result.supply)
    return result if best(results).outcome is CheckOutcome.INCOMPATIBLE else case.missing(_VOLTAGE)


def _is_unwired(track: TrackFacts) -> bool:
    return all(each.line == _NOT_ELECTRIFIED or each.voltage == "Not Fitted" for each in _systems(track))


def _under_open_supply(case: CheckCase, rule: Rule, supply: RuleResult) -> RuleResult:
    """Apply a rule where it is open which supply is used. It stays open unless it applies under none."""
    names = case.vehicle.energy_supply_systems or [each.voltage or "" for each in _systems(case.track)]
    if not all(names):
        return supply
    results = [replace(case, vehicle=case.vehicle.under(name), supply=name).apply(rule) for name in names]
    if all(result.outcome is CheckOutcome.NOT_APPLICABLE for result in results):
        return results[0]
    # The manager is asked for the row's own values at once. What the vehicle needs depends on the answer.
    asked = [gap for result in results for gap in result.gaps if gap.kind is GapKind.MANAGER]
    is_asked = any(gap.kind is GapKind.MANAGER for gap in supply.gaps)
    return supply._replace(gaps=union((supply.gaps, asked))) if is_asked else supply


def _without_supply(case: CheckCase) -> RuleResult:
    if case.vehicle.energy_supply_systems is None and _is_unwired(case.track):
        case.on_vehicle("own_power")
        return incompatible("The track is not electrified.")
    case.on_vehicle("energy_supply_systems")
    return best(_check_system(case, system) for system in _systems(case.track))


def _umax2(case: CheckCase) -> RuleResult:
    """Check Umax2. Files of other countries state it too, but only France requires it of the vehicle."""
    highest = max(case.track.values("ECS_Umax2"), default=0)
    asked = case.track.country == "FR" or case.vehicle.umax2_v is not None
    if highest and asked and highest > case.on_vehicle("umax2_v"):
        return incompatible("The line's Umax2 is too high for the vehicle.")
    return COMPATIBLE


def energy_supply(case: CheckCase) -> RuleResult:
    if takes_no_current(case.vehicle):
        return _NO_CURRENT
    result = _under_supply(case, _umax2)
    if result is not None:
        return result
    result = _without_supply(case)
    if result.outcome is CheckOutcome.INCOMPATIBLE and case.vehicle.own_power:
        return RuleResult(CheckOutcome.COMPATIBLE, "The vehicle runs on its own power here.")
    return result


def electrical(rule: Rule, *, overhead: bool = False) -> Rule:
    """Wrap a rule to apply only where the vehicle takes current, with both sides' values for that supply."""

    def under_supply(case: CheckCase) -> RuleResult:
        if takes_no_current(case.vehicle):
            return _NO_CURRENT
        if case.track.kind is not Kind.SECTION_TRACK and not states_supply(case.track):
            return _under_any_supply(case, rule)
        if (result := _under_supply(case, rule, overhead=overhead)) is not None:
            return result
        if _is_unwired(case.track):
            return _NO_CURRENT
        result = case.apply(_without_supply)
        return (
            _under_open_supply(case, rule, result) if result.outcome is CheckOutcome.UNKNOWN else _NO_CURRENT
        )

    return under_supply
