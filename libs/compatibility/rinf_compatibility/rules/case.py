"""What a rule is given, what it answers, and the comparisons that several rules share."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rinf_compatibility.facts import Facts
from rinf_compatibility.results import SEVERITY, Outcome
from rinf_contracts.vehicles import Train, Vehicle


class Ruling(NamedTuple):
    outcome: Outcome
    reason: str = ""
    supply: str | None = None
    """The supply system that it was made for, if any."""


COMPATIBLE = Ruling(Outcome.COMPATIBLE, "The rule is met.")


def restricted(condition: str) -> Ruling:
    return Ruling(Outcome.RESTRICTED, condition)


def incompatible(conflict: str) -> Ruling:
    return Ruling(Outcome.INCOMPATIBLE, conflict)


def unknown(missing: str) -> Ruling:
    return Ruling(Outcome.UNKNOWN, missing)


def not_applicable(why: str) -> Ruling:
    return Ruling(Outcome.NOT_APPLICABLE, why)


def worst(rulings: Iterable[Ruling]) -> Ruling:
    return max(rulings, key=lambda ruling: SEVERITY[ruling.outcome])


def best(rulings: Iterable[Ruling]) -> Ruling:
    return min(rulings, key=lambda ruling: SEVERITY[ruling.outcome])


class _NoValue(Exception):
    """Ends a rule that asked for a value which is not there, so that no rule can pass without its values."""

    def __init__(self, ruling: Ruling) -> None:
        self.ruling = ruling


@dataclass(slots=True)
class Case:
    track: Facts
    vehicle: Vehicle
    train: Train
    supply: str | None = None

    def stated(self, *names: str, always_applies: bool = False) -> list[Any]:
        """The track's values of these parameters. With none, the rule ends as unknown or not applicable."""
        if values := self.track.values(*names):
            return values
        if self.track.does_not_apply(*names) and not always_applies:
            raise _NoValue(
                not_applicable(f"The manager declares {self.track.title(names[0])} not applicable.")
            )
        raise _NoValue(self.lacks(names[0]))

    def lacks(self, name: str) -> Ruling:
        return unknown(f"The register has no usable value of {self.track.title(name)}.")

    def own(self, field: str) -> Any:
        """The vehicle's value. With none, the rule ends as unknown."""
        value = getattr(self.vehicle, field)
        if value is None:
            raise _NoValue(unknown(f"The vehicle's {field} is not given."))
        return value

    def ruled_by(self, *rules: "Rule") -> Ruling:
        """The worst of the rules, so that a value which one lacks does not hide a conflict in another."""
        rulings = []
        for rule in rules:
            try:
                rulings.append(rule(self))
            except _NoValue as missing:
                rulings.append(missing.ruling)
        return worst(rulings) if len(rulings) > 1 else rulings[0]

    def may_exceed(self, limit_kmh: float) -> bool:
        """Return whether the train may go faster than the limit here. An unknown speed counts as faster."""
        line = max(self.track.values("IPP_MaxSpeed"), default=None)
        speed = min(filter(None, (line, self.train.top_speed_kmh)), default=None)
        return speed is None or speed > limit_kmh

    def in_common(self, own: Collection[str], otherwise: Ruling, *names: str) -> Ruling:
        common = set(own).intersection(self.stated(*names, always_applies=True)) - {"none"}
        if common - {"other"}:
            return COMPATIBLE
        if common:
            return unknown("Both sides say 'other'. Ask the infrastructure manager.")
        return self.lacks(names[0]) if own and self.track.has_gaps(*names) else otherwise

    def to_read(self, name: str) -> str:
        """A pointer to the document that a parameter names, to end a reason with."""
        documents = self.track.values(name)
        return f" Read {', '.join(map(str, dict.fromkeys(documents)))}." if documents else ""

    def is_verified(self) -> bool:
        """Whether the manager lists the vehicle or its type as checked for load and train detection."""
        lists = (
            (self.vehicle.type_id, "RCC_vehicleTypesCompatibleTrafficLoad"),
            (self.vehicle.number, "RCC_vehiclesCompatibleTrafficLoad"),
        )
        return any(own and _is_listed(own, text) for own, name in lists for text in self.track.values(name))


Rule = Callable[[Case], Ruling]
VERIFIED = Ruling(Outcome.COMPATIBLE, "The manager lists this vehicle as verified.")


def _is_listed(identifier: str, text: str) -> bool:
    items = text.replace(";", ",").split(",")
    bare = {"".join(filter(str.isalnum, item)) for item in (*items, *text.split())} - {""}
    return "".join(filter(str.isalnum, identifier)) in bare


def all_of(*rules: Rule) -> Rule:
    return lambda case: case.ruled_by(*rules)


def track_at_least(name: str, field: str, otherwise: Ruling) -> Rule:
    return lambda case: COMPATIBLE if min(case.stated(name)) >= case.own(field) else otherwise


def track_at_most(name: str, field: str, otherwise: Ruling) -> Rule:
    return lambda case: COMPATIBLE if max(case.stated(name)) <= case.own(field) else otherwise


def where_required(name: str, field: str, otherwise: Ruling) -> Rule:
    def rule(case: Case) -> Ruling:
        return COMPATIBLE if not any(case.stated(name)) or case.own(field) else otherwise

    return rule
