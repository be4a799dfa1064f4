"""Applies a vehicle's authorisations in one country: its area of use, and its coded and other restrictions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import LIMITS, ROWS, CheckRow
from rinf_compatibility.rules.case import (
    CheckCase,
    Rule,
    RuleResult,
    incompatible,
    lowest_limit,
    not_applicable,
    restricted,
    slow_down,
    unknown,
    worst,
)
from rinf_compatibility.rules.signalling import SCMT_NAMES
from rinf_contracts.vehicles import CodedRestriction, NonCodedRestriction, Train, Vehicle, iso_country

RUNNING = next(row for row in ROWS if row.id == "running")
"""The row that takes what belongs to no other: Appendix D1 takes the authorisation for granted."""
NARROWED_FIELDS = {
    "min_curve_radius_m": "min_curve_radius_m",
    "gauges": "gauges",
    "track_gauges": "track_gauges",
    "etcs": "etcs_levels",
    "class_b_protection": "class_b_protection",
    "temperature_ranges": "temperature_ranges",
}
"""The vehicle's field that each field of a coded restriction narrows."""
_NO_SPEED_LIMIT = not_applicable("The authorisation limits no speed that the train reaches here.")


def coded_in(vehicle: Vehicle, country: str | None) -> list[CodedRestriction]:
    return [each for each in vehicle.coded_restrictions or () if each.holds_in(country)]


def as_authorised(vehicle: Vehicle, country: str | None) -> list[Vehicle]:
    """Return the vehicle as its restrictions leave it in a country. A track has to suit each of the versions.

    There are several where gauges or climatic zones are restricted, since those have no order to take the larger by.
    """
    restrictions = coded_in(vehicle, country)
    for restriction in restrictions:
        vehicle = vehicle.model_copy(update=_narrowed(vehicle, restriction))
    versions = [vehicle]
    for restriction in restrictions:
        if restriction.gauges:
            versions.append(vehicle.model_copy(update={"gauges": _with_gauges(vehicle, restriction.gauges)}))
        if ranges := restriction.temperature_ranges:
            versions.append(vehicle.model_copy(update={"temperature_ranges": ranges}))
    return versions


def _narrowed(vehicle: Vehicle, restriction: CodedRestriction) -> dict[str, object]:
    values: dict[str, object] = {}
    if radius := restriction.min_curve_radius_m:
        values["min_curve_radius_m"] = max(radius, vehicle.min_curve_radius_m or 0)
    if (gauges := restriction.track_gauges) is not None:
        own = gauges if vehicle.track_gauges is None else vehicle.track_gauges
        values["track_gauges"] = tuple(each for each in own if each in gauges)
    if restriction.etcs is False:
        values["etcs_levels"] = ()
    # That a system is allowed does not say that it is fitted.
    if (systems := restriction.class_b_protection) == () or (systems and vehicle.class_b_protection):
        allowed = {*systems} | (SCMT_NAMES if SCMT_NAMES.intersection(systems) else set())
        values["class_b_protection"] = tuple(s for s in vehicle.class_b_protection or () if s in allowed)
    for field in ("gauges", "temperature_ranges"):
        if not getattr(vehicle, field) and getattr(restriction, field):
            values[field] = getattr(restriction, field)
    return values


def _with_gauges(vehicle: Vehicle, gauges: tuple[str, ...]) -> tuple[str, ...]:
    """Replace the gauges of the upper parts, of the lower parts or of both, as far as these name any."""
    named = {gauge in LIMITS.lower_gauges for gauge in gauges}
    return gauges + tuple(own for own in vehicle.gauges or () if (own in LIMITS.lower_gauges) not in named)


def apply_as_authorised(case: CheckCase, versions: Sequence[Vehicle], rule: Rule) -> RuleResult:
    """Apply a rule to the results of `as_authorised`, and say so where the restriction is what fails it."""
    own = case.apply(rule)
    if versions[0] is case.vehicle:
        return own
    result = worst(replace(case, vehicle=version).apply(rule) for version in versions)
    if result.outcome.severity <= max(own.outcome.severity, CheckOutcome.COMPATIBLE.severity):
        return result
    return result._replace(reason=f"{result.reason} {_name(case.track.country)} sets this limit.")


def authorised_speed(case: CheckCase) -> RuleResult:
    limit = _speed_limit(case.vehicle, case.track.country)
    return _slow_down(limit) if limit and case.may_exceed(limit) else _NO_SPEED_LIMIT


def _speed_limit(vehicle: Vehicle, country: str | None) -> float | None:
    return lowest_limit(each.max_speed_kmh for each in coded_in(vehicle, country))


def _slow_down(limit: float) -> RuleResult:
    return slow_down(limit, ", as the authorisation requires")


def whatever_the_track(
    vehicle: Vehicle, train: Train, country: str | None, *, on_link: bool
) -> Iterator[tuple[CheckRow, RuleResult]]:
    """Yield what holds on every section of a country.

    A text keeps its row open even where the row does not apply: only a person can tell what the text concerns.
    """
    if result := _area_of_use(vehicle, country):
        yield RUNNING, result
    if result := _multiple_operation(vehicle, train, country):
        yield RUNNING, result
    limit = _speed_limit(vehicle, country)
    if on_link and limit and not (train.top_speed_kmh and train.top_speed_kmh <= limit):
        yield RUNNING, _slow_down(limit)
    for restriction in vehicle.non_coded_restrictions or ():
        if restriction.holds_in(country):
            row = ROWS[restriction.row - 1] if restriction.row else RUNNING
            yield row, left_to_read(restriction)


def left_to_read(restriction: NonCodedRestriction) -> RuleResult:
    return unknown(f'Check this condition of the authorisation: "{restriction.text}"')


def _area_of_use(vehicle: Vehicle, country: str | None) -> RuleResult | None:
    area = vehicle.area_of_use
    if country is None:
        restrictions = (*(vehicle.coded_restrictions or ()), *(vehicle.non_coded_restrictions or ()))
        if area is not None or any(each.countries for each in restrictions):
            return unknown(
                "The points' IDs name no country. Check the vehicle's authorisation for this place."
            )
    elif area is not None and iso_country(country) not in area:
        texts = vehicle.non_coded_restrictions or ()
        if any(each.extends == "area_of_use" and each.holds_in(country) for each in texts):
            return None  # The text may name this country, and keeps the row open.
        # Not a conflict: a vehicle may be authorised beyond its type, or admitted as far as a border station.
        return unknown(
            f"{country} is outside the vehicle's area of use ({', '.join(area) or 'none'}). "
            "It may run here only with an authorisation that covers this line."
        )
    return None


def _multiple_operation(vehicle: Vehicle, train: Train, country: str | None) -> RuleResult | None:
    limit = min(filter(None, (each.max_coupled_units for each in coded_in(vehicle, country))), default=None)
    if limit is None or vehicle.hauled:
        return None
    units = sum(
        coupled.count
        for coupled in train.vehicles
        if not coupled.vehicle.hauled and _is_same_type(coupled.vehicle, vehicle)
    )
    if units <= limit:
        return None
    if vehicle.carries_passengers:
        return incompatible(f"The train has {units} of these units. {_name(country)} allows {limit}.")
    return restricted(f"Work no more than {limit} of these units in multiple, as the authorisation requires.")


def _is_same_type(one: Vehicle, other: Vehicle) -> bool:
    """Return whether both are of one type. Without an identifier, one that differs only in name or number is."""
    if one.type_id and other.type_id:
        return one.type_id == other.type_id
    return one.model_copy(update={"name": other.name, "number": other.number}) == other


def _name(country: str | None) -> str:
    return f"The authorisation for {country}" if country else "The authorisation"
