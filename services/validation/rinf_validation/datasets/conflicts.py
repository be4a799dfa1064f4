"""Finds where two sets of differences in one element concern the same values."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.values import Period, joined


def find_conflicts(earlier: Sequence[Difference], later: Sequence[Difference]) -> list[Difference]:
    """Return the earlier differences that the later ones change again."""
    # One value may differ in many periods, so each value is compared once, and its periods are bisected.
    periods: dict[Difference, list[Period]] = defaultdict(list)
    for each in later:
        if not each.period.is_empty:
            periods[Difference(each.kind, each.path, Period(), each.parameter)].append(each.period)
    changed = [(subject, joined(days)) for subject, days in periods.items()]
    return [
        first
        for first in earlier
        if any(_in_conflict(first, second) and _overlaps(first.period, days) for second, days in changed)
    ]


def _overlaps(period: Period, ordered: Sequence[Period]) -> bool:
    index = bisect_left(ordered, period.first, key=lambda each: each.last)
    return index < len(ordered) and ordered[index].overlaps(period)


def _in_conflict(first: Difference, second: Difference) -> bool:
    if DifferenceKind.NOTATION in (first.kind, second.kind):
        return False
    if _covers(first, second) or _covers(second, first):
        return True
    return (first.path, first.parameter, first.kind) == (second.path, second.parameter, second.kind)


def _covers(outer: Difference, inner: Difference) -> bool:
    """Return whether `outer` adds or withdraws a part that contains `inner`."""
    whole = outer.kind in (DifferenceKind.ADDED, DifferenceKind.WITHDRAWN)
    return whole and inner.path[: len(outer.path)] == outer.path
