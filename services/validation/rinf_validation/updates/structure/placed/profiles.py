"""Values that change along a track: a gradient profile, and any value with location points."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.catalogue import GradientProfile, load_catalogue
from rinf_contracts.catalogue.composites import Gradient, figure
from rinf_contracts.network import Entry
from rinf_contracts.values import read_number
from rinf_validation.updates.structure.placed.cut import Cut

GRADIENT = "1.1.1.1.3.6"
_POINT = "LocationPoint"
_AT_END_KM = 0.02


class Step(NamedTuple):
    """A value that holds from a kilometre on, in the order of its profile."""

    km: float | None
    value: object
    entry: Entry

    def moved_to(self, km: float) -> "Step":
        if self.entry.tag == _POINT:
            return Step(km, self.value, replace(self.entry, attributes=(("Kilometer", figure(km)),)))
        assert isinstance(self.value, float)
        return Step(km, self.value, replace(self.entry, value=_text(Gradient(self.value, km)), text=None))


def _text(*gradients: Gradient) -> str:
    return GradientProfile(gradients).as_submitted()


def gradient_steps(entries: Sequence[Entry]) -> list[Step] | None:
    """Return the steps of a profile, or None if it has no values, or is not a plain list of them."""
    catalogue, steps = load_catalogue(), []
    for entry in entries:
        profile = catalogue.read_entry(catalogue.find(GRADIENT)[0], entry)
        if not isinstance(profile, GradientProfile):
            return None
        for each in profile.gradients:
            own = entry if len(profile.gradients) == 1 else replace(entry, value=_text(each), text=None)
            steps.append(Step(each.kilometre, float(each.per_mille), own))
    return steps or None


def gradient_entries(steps: Sequence[Step], *, as_one: bool) -> list[Entry]:
    """Write the steps as the profile was written: as one entry, or as an entry each."""
    if as_one:
        return [replace(steps[0].entry, value=",".join(it.entry.given or "" for it in steps), text=None)]
    return [each.entry for each in steps]


def location_steps(entry: Entry) -> list[Step]:
    points = (child for child in entry.children if child.tag == _POINT)
    return [Step(read_number(each.attribute("Kilometer")), each.given, each) for each in points]


def with_steps(entry: Entry, steps: Sequence[Step]) -> Entry:
    others = [child for child in entry.children if child.tag != _POINT]
    return replace(entry, children=(*others, *(each.entry for each in steps)))


def order_of(steps: Sequence[Step]) -> int | None:
    """Return 1 if the steps follow rising kilometres, -1 for falling ones, and None if their order does not tell."""
    kms = [each.km for each in steps if each.km is not None]
    if len(set(kms)) < 2:
        return None
    return 1 if kms == sorted(kms) else -1 if kms == sorted(kms, reverse=True) else None


def split_steps(steps: Sequence[Step], cut: Cut, usual_order: int) -> tuple[list[Step], list[Step]] | None:
    """Return the steps of each half. The half that a value runs on into gets it again, from the new point."""
    kms = [each.km for each in steps if each.km is not None]
    if cut.km is None or cut.ends_km is None or len(kms) < len(steps) or cut.halves(*kms) is None:
        return None
    low, high = sorted(cut.ends_km)
    starts_low, starts_high = (abs(a - b) <= _AT_END_KM for a, b in ((min(kms), low), (max(kms), high)))
    order = order_of(steps) or starts_low - starts_high or usual_order
    steps = sorted(steps, key=lambda each: (each.km or 0) * order)
    along = sorted((km - cut.km) * order for km in kms)
    before = [step for step, at in zip(steps, along, strict=True) if at < 0]
    after = [step for step, at in zip(steps, along, strict=True) if at >= 0]
    if before and 0 not in along:
        after.insert(0, before[-1].moved_to(cut.km))
    return (before, after) if order == cut.sign else (after, before)


def join_steps(
    first: Sequence[Step], second: Sequence[Step], joint_km: Sequence[float], usual_order: int | None
) -> list[Step] | None:
    """Return the steps of two halves as one profile, or None if they run opposite ways or cannot be ordered."""
    if list(first) == list(second):
        return list(first)
    if any(each.km is None for each in (*first, *second)):
        return None
    orders = {order_of(first), order_of(second)} - {None}
    if not (first and second):
        return [*first, *second]
    lower, upper = sorted((first, second), key=lambda steps: sum(it.km or 0 for it in steps) / len(steps))
    if not orders:  # The half in which the profile goes on has a step at the joint.
        orders = {sign for sign, it in ((1, upper), (-1, lower)) if any(each.km in joint_km for each in it)}
    if len(orders) > 1 or (order := next(iter(orders), usual_order)) is None:
        return None
    before, after = (lower, upper) if order > 0 else (upper, lower)
    last = max(reversed(before), key=lambda it: (it.km or 0) * order)
    goes_on = [it for it in after if it not in before and not (it.km in joint_km and it.value == last.value)]
    return [*before, *goes_on]
