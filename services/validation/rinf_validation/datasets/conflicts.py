"""Finds where two sets of differences in one element concern the same values."""

from collections.abc import Sequence

from rinf_contracts.differences import Difference, DifferenceKind


def find_conflicts(earlier: Sequence[Difference], later: Sequence[Difference]) -> list[Difference]:
    """Return the earlier differences that the later ones change again."""
    return [first for first in earlier if any(_in_conflict(first, second) for second in later)]


def _in_conflict(first: Difference, second: Difference) -> bool:
    if DifferenceKind.NOTATION in (first.kind, second.kind) or not first.period.overlaps(second.period):
        return False
    if _covers(first, second) or _covers(second, first):
        return True
    return (first.path, first.parameter, first.kind) == (second.path, second.parameter, second.kind)


def _covers(outer: Difference, inner: Difference) -> bool:
    """Return whether `outer` adds or withdraws a part that contains `inner`."""
    whole = outer.kind in (DifferenceKind.ADDED, DifferenceKind.WITHDRAWN)
    return whole and inner.path[: len(outer.path)] == outer.path
