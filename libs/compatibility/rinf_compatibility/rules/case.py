"""The input and the result of a rule, and the comparisons that several rules share."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.gaps import Gap, GapKind, union
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_contracts.vehicles import Train, Vehicle


class RuleResult(NamedTuple):
    outcome: CheckOutcome
    reason: str = ""
    supply: str | None = None
    """The supply system that it holds for, if any."""
    conditions: tuple[str, ...] = ()
    """Every operating condition, including those that a worse outcome would hide."""
    gaps: tuple[Gap, ...] = ()
    """Everything that keeps it unknown."""
    speed_limit_kmh: float | None = None
    """The lowest speed that one of its conditions sets."""


COMPATIBLE = RuleResult(CheckOutcome.COMPATIBLE, "The rule is met.")


def restricted(condition: str) -> RuleResult:
    return RuleResult(CheckOutcome.RESTRICTED, condition, conditions=(condition,))


def slow_down(limit_kmh: float, why: str = "") -> RuleResult:
    return restricted(f"Run at no more than {limit_kmh:g} km/h{why}.")._replace(speed_limit_kmh=limit_kmh)


def lowest_limit(limits: Iterable[float | None]) -> float | None:
    return min(filter(None, limits), default=None)


def incompatible(conflict: str) -> RuleResult:
    return RuleResult(CheckOutcome.INCOMPATIBLE, conflict)


def unknown(reason: str, *gaps: Gap) -> RuleResult:
    """Leave a row open. Without gaps, it is left to a person."""
    return RuleResult(CheckOutcome.UNKNOWN, reason, gaps=gaps or (Gap(GapKind.MANUAL, reason),))


def vehicle_lacks(reason: str, *fields: str) -> RuleResult:
    return unknown(reason, *(Gap(GapKind.VEHICLE, field) for field in fields))


def _vehicle_omits(field: str) -> RuleResult:
    return vehicle_lacks(f"The vehicle's {field} is not given.", field)


def not_applicable(why: str) -> RuleResult:
    return RuleResult(CheckOutcome.NOT_APPLICABLE, why)


def worst(results: Iterable[RuleResult]) -> RuleResult:
    """Return the worst result, with the conditions of all, and with the gaps of all if it is unknown."""
    found = list(results)
    result = max(found, key=lambda each: SEVERITY[each.outcome])
    if all(each is result or not (each.conditions or each.gaps) for each in found):
        return result
    gaps = union(each.gaps for each in found) if result.gaps else ()
    return result._replace(
        conditions=union(each.conditions for each in found),
        gaps=gaps,
        speed_limit_kmh=lowest_limit(each.speed_limit_kmh for each in found),
    )


def best(results: Iterable[RuleResult]) -> RuleResult:
    return min(results, key=lambda result: SEVERITY[result.outcome])


class _MissingValueError(Exception):
    """Ends a rule that needs a missing value, so that no rule can pass without its values."""

    def __init__(self, result: RuleResult, *, is_omitted: bool = False) -> None:
        self.result, self.is_omitted = result, is_omitted


@dataclass(slots=True)
class CheckCase:
    track: TrackFacts
    vehicle: Vehicle
    train: Train
    supply: str | None = None

    def on_track(self, *names: str, always_applies: bool = False) -> list[Any]:
        """Return the track's values of these parameters. With none, end the rule as unknown or not applicable."""
        if values := self.track.values(*names):
            return values
        if self.track.does_not_apply(*names) and not always_applies:
            raise _MissingValueError(
                not_applicable(f"The manager declares {self.track.title(names[0])} not applicable.")
            )
        is_omitted = self.track.may_omit and not self.track.entries(*names)
        raise _MissingValueError(self.missing(names[0]), is_omitted=is_omitted)

    def on_both(self, field: str, *names: str, always_applies: bool = False) -> tuple[Any, list[Any]]:
        """Return the vehicle's value and the track's values. If both are missing, end the rule with both gaps."""
        try:
            values = self.on_track(*names, always_applies=always_applies)
        except _MissingValueError as missing:
            if missing.result.gaps and getattr(self.vehicle, field) is None:
                missing.result = worst([missing.result, _vehicle_omits(field)])
            raise
        return self.on_vehicle(field), values

    def missing(self, name: str) -> RuleResult:
        gap = Gap(GapKind.MANAGER, self.track.parameter(name).number)
        return unknown(f"The register has no usable value of {self.track.title(name)}.", gap)

    def on_vehicle(self, field: str) -> Any:
        """Return the vehicle's value. With none, end the rule as unknown."""
        value = getattr(self.vehicle, field)
        if value is None:
            raise _MissingValueError(_vehicle_omits(field))
        return value

    def apply(self, *rules: "Rule") -> RuleResult:
        """Return the worst result of the rules, so that a missing value in one hides no conflict in another."""
        results = []
        for rule in rules:
            try:
                results.append(rule(self))
            except _MissingValueError as missing:
                results.append(missing.result)
        return worst(results) if len(results) > 1 else results[0]

    def may_exceed(self, limit_kmh: float) -> bool:
        """Return whether the train may go faster than the limit here. An unknown speed counts as faster."""
        line = max(self.track.values("IPP_MaxSpeed"), default=None)
        speed = min(filter(None, (line, self.train.top_speed_kmh)), default=None)
        return speed is None or speed > limit_kmh

    def match_any(self, own: Collection[str], otherwise: RuleResult, *names: str) -> RuleResult:
        common = set(own).intersection(self.on_track(*names, always_applies=True)) - {"none"}
        if common - {"other"}:
            return COMPATIBLE
        if common:
            return unknown("Both sides say 'other'. Ask the infrastructure manager.")
        lacking = [self.missing(name) for name in names if self.track.has_gaps(name)]
        return worst(lacking) if own and lacking else otherwise

    def cite(self, name: str) -> str:
        """Return a sentence that names the parameter's documents, to append to a reason."""
        documents = self.track.values(name)
        return f" Read {', '.join(map(str, dict.fromkeys(documents)))}." if documents else ""

    def is_verified(self) -> bool:
        """Return whether the manager lists the vehicle or its type as checked for load and train detection."""
        lists = (
            (self.vehicle.type_id, "RCC_vehicleTypesCompatibleTrafficLoad"),
            (self.vehicle.number, "RCC_vehiclesCompatibleTrafficLoad"),
        )
        return any(own and _is_listed(own, text) for own, name in lists for text in self.track.values(name))


Rule = Callable[[CheckCase], RuleResult]
VERIFIED = RuleResult(CheckOutcome.COMPATIBLE, "The manager lists this vehicle as verified.")


def _is_listed(identifier: str, text: str) -> bool:
    items = text.replace(";", ",").split(",")
    bare = {"".join(filter(str.isalnum, item)) for item in (*items, *text.split())} - {""}
    return "".join(filter(str.isalnum, identifier)) in bare


def all_of(*rules: Rule) -> Rule:
    parts = [_unless_omitted(rule) for rule in rules]
    return lambda case: case.apply(*parts)


def _unless_omitted(rule: Rule) -> Rule:
    def part(case: CheckCase) -> RuleResult:
        try:
            return rule(case)
        except _MissingValueError as missing:
            if missing.is_omitted:
                return not_applicable("The track states nothing to compare.")
            raise

    return part


def track_at_least(name: str, field: str, otherwise: RuleResult) -> Rule:
    def rule(case: CheckCase) -> RuleResult:
        own, values = case.on_both(field, name)
        return COMPATIBLE if min(values) >= own else otherwise

    return rule


def track_at_most(name: str, field: str, otherwise: RuleResult) -> Rule:
    def rule(case: CheckCase) -> RuleResult:
        own, values = case.on_both(field, name)
        return COMPATIBLE if max(values) <= own else otherwise

    return rule


def unless_it_cannot_matter(rule: Rule, suits_all: Callable[[Vehicle], object], why: str) -> Rule:
    """Wrap a rule so that it waits for no value of the track, if the vehicle suits whatever that may be."""

    def wrapped(case: CheckCase) -> RuleResult:
        if not suits_all(case.vehicle):
            return rule(case)
        result = case.apply(rule)
        waits = result.gaps and all(gap.kind is GapKind.MANAGER for gap in result.gaps)
        return not_applicable(f"{why}, so the missing value cannot matter.") if waits else result

    return wrapped


def where_required(name: str, field: str, otherwise: RuleResult) -> Rule:
    def rule(case: CheckCase) -> RuleResult:
        return COMPATIBLE if not any(case.on_track(name)) or case.on_vehicle(field) else otherwise

    return unless_it_cannot_matter(rule, attrgetter(field), "The vehicle has what a track may require")
