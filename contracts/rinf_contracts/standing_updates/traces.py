"""Traces the values of an element back to the partial updates that set them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from uuid import UUID

from msgspec import Struct
from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, compare
from rinf_contracts.network import Entry, Part
from rinf_contracts.values import Period


class Trace(Struct, frozen=True):
    """One change that an update made in an element."""

    update: UUID
    version: int
    change: Difference
    """Its period is the update's effective period, which may reach beyond the element's validity."""


def trace_update(
    update: UUID, version: int, periods: Sequence[Period], before: list[Part], after: list[Part]
) -> list[Trace]:
    """Return what an update did to an element. `periods` are its effective periods, if it was dated."""
    return [
        Trace(update, version, replace(change, period=_effective_period(change.period, periods)))
        for change in compare(before, after)
    ]


def _effective_period(days: Period, periods: Sequence[Period]) -> Period:
    """Return the period that brought a change on these days: one that shares most bounds with them, and the widest."""
    if covering := [each for each in periods if each.within(days) == days]:
        return max(
            covering,
            key=lambda each: ((each.first == days.first) + (each.last == days.last), each.last - each.first),
        )
    near = [each for each in periods if each.overlaps(days)] or periods or [Period()]
    return Period(min(each.first for each in near), max(each.last for each in near))


def origins(change: Difference, traces: Sequence[Trace]) -> list[Trace]:
    """Return the traces of the updates that a standing change comes from, the one that answers for it first.

    `traces` are the element's, oldest first. `change.after` is what the register holds.
    """
    newest = [each for each in reversed(traces) if _is_alike(each.change, change)]
    timely = [each for each in newest if each.change.period.overlaps(change.period)] or newest
    if change.parameter is not None:
        timely = [each for each in timely if _remains(each.change, change.after)] or timely[:1]
        timely = timely if len(change.after) > 1 or not timely else _covering_days(timely, change.period)
    elif change.kind is not DifferenceKind.VALIDITY:
        timely = timely[:1] + [each for each in reversed(traces) if _lies_inside(each.change, change)]
    # Otherwise it came with a part that was added or replaced as a whole.
    return timely or [each for each in reversed(traces) if _holds(each.change, change)][:1]


def _is_alike(one: Difference, other: Difference) -> bool:
    return (one.path, one.parameter) == (other.path, other.parameter)


def _lies_inside(inner: Difference, outer: Difference) -> bool:
    return inner.path[: len(outer.path)] == outer.path and not _is_alike(inner, outer)


def _holds(outer: Difference, inner: Difference) -> bool:
    return outer.parameter is None and inner.path[: len(outer.path)] == outer.path


def _covering_days(newest: Sequence[Trace], days: Period) -> list[Trace]:
    """Drop the updates before one that set the value on all of these days."""
    last = next(
        (at for at, each in enumerate(newest) if each.change.period.within(days) == days), len(newest)
    )
    return list(newest[: last + 1])


def _remains(change: Difference, entries: Sequence[Entry]) -> bool:
    """Return whether the entries still show the change: one that it added or, if it added none, a removal."""
    before, after, now = map(_values, (change.before, change.after, entries))
    if added := after - before:
        return bool(added & now)
    return all(now[value] < before[value] for value in before - after)


def _values(entries: Iterable[Entry]) -> Counter[Hashable]:
    return Counter((each.applies, each.given, each.attributes, each.children) for each in entries)


def standing_changes(filed: Sequence[Part], current: Sequence[Part]) -> list[Difference]:
    """Return the differences that matter: no other spelling, and no new dates inside a part that has new dates."""
    changes = [each for each in compare(filed, current) if each.kind is not DifferenceKind.NOTATION]
    redated = {each.path for each in changes if each.kind is DifferenceKind.VALIDITY}
    return [
        each
        for each in changes
        if each.kind is not DifferenceKind.VALIDITY
        or not any(each.path[:depth] in redated for depth in range(len(each.path)))
    ]
