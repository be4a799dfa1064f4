"""Finds the entries that differ between two states of a parameter's list."""

from collections import Counter
from collections.abc import Sequence

from rinf_contracts.network import Entry


def changed_entries(before: Sequence[Entry], after: Sequence[Entry]) -> tuple[list[int], list[int]]:
    """Return the numbers, from 1, of the old entries that go and of the new ones that come. It takes linear time."""
    shortest = min(len(before), len(after))
    start = next((at for at in range(shortest) if before[at] != after[at]), shortest)
    end = next((at for at in range(shortest - start) if before[-1 - at] != after[-1 - at]), shortest - start)
    old, new = before[start : len(before) - end], after[start : len(after) - end]
    gone, come = _unmatched(old, new, start), _unmatched(new, old, start)
    if len(old) == len(new):  # Of equal entries, the one in the same place is the one that stayed.
        in_place = [start + at + 1 for at, entry in enumerate(old) if entry != new[at]]
        if len(in_place) <= len(gone):
            return in_place, in_place
    return gone, come


def _unmatched(entries: Sequence[Entry], others: Sequence[Entry], start: int) -> list[int]:
    left, numbers = Counter(others), []
    for number, entry in enumerate(entries, start + 1):
        left[entry] -= 1
        if left[entry] < 0:
            numbers.append(number)
    return numbers
