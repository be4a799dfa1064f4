"""Finds the values of a part that we changed, and how their side stands to each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.differences import DifferenceKind, compare
from rinf_contracts.differences.grouping import by_changed_parameter, by_parameter
from rinf_contracts.network import Entry, Part
from rinf_validation.updates.three_way.arbiter import Theirs

Entries = Sequence[Entry]


class ChangedValue(NamedTuple):
    """All entries of a parameter, or those in one of its Sets."""

    parameter: str
    kind: DifferenceKind
    ours: Entries
    theirs: Entries
    state: Theirs


def changed_values(base: Part, ours: Part, theirs: Part) -> Iterator[ChangedValue]:
    gone: set[str | None] = set()
    if theirs.entries != base.entries:
        gone, come = _sets(base.entries) - _sets(theirs.entries), _sets(theirs.entries) - _sets(base.entries)
        # Otherwise our entry would keep the Set's old name, and lose its tie to the Set's other parameters.
        if len(gone) == len(come) == 1 and not come & _sets(ours.entries):
            names = gone.pop(), next(each.set for each in theirs.entries if each.group in come)
            base, ours = _renamed(base, *names), _renamed(ours, *names)
    old, own = by_changed_parameter(base, ours)
    new = old if theirs.entries == base.entries else by_parameter(theirs)
    for parameter in {**own, **old}:
        if old.get(parameter) == own.get(parameter):
            continue
        for was, mine, now in _by_set(old.get(parameter, []), own.get(parameter, []), new.get(parameter, [])):
            if Counter(was) == Counter(mine):
                continue
            if _means_the_same(base, was, mine):
                kind, is_caught_up, is_behind = (
                    DifferenceKind.NOTATION,
                    Counter(now) == Counter(mine),
                    Counter(now) == Counter(was),
                )
            else:
                kind, is_behind = DifferenceKind.VALUES, _means_the_same(base, was, now)
                is_caught_up = not is_behind and _means_the_same(base, mine, now)
            is_behind = is_behind and not _sets(mine) & gone
            state = Theirs.CAUGHT_UP if is_caught_up else Theirs.BEHIND if is_behind else Theirs.CHANGED
            yield ChangedValue(parameter, kind, mine, now, state)


def _sets(entries: Entries) -> set[str | None]:
    return {entry.group for entry in entries if entry.set} - {None}


def _renamed(part: Part, old: str | None, new: str | None) -> Part:
    return replace(
        part, entries=[replace(each, set=new) if each.group == old else each for each in part.entries]
    )


def _by_set(base: Entries, ours: Entries, theirs: Entries) -> list[tuple[Entries, Entries, Entries]]:
    """Split a parameter's entries by Set, unless the sides may have given one Set different names."""
    old, own, new = ({entry.group for entry in each} for each in (base, ours, theirs))
    is_shared = any(
        entry.subset for entry in (*base, *theirs)
    )  # A track's own entry hides all of a subset's.
    if len(old | own) < 2 or is_shared or not old & own <= new or (own - old and new - old - own):
        return [(base, ours, theirs)]

    def of(name: str | None, entries: Entries) -> Entries:
        return [entry for entry in entries if entry.group == name]

    names = dict.fromkeys(entry.group for entry in (*ours, *base))
    return [(of(name, base), of(name, ours), of(name, theirs)) for name in names]


def _means_the_same(part: Part, one: Entries, other: Entries) -> bool:
    if one == other:
        return True
    differences = compare([Part(part.kind, entries=list(one))], [Part(part.kind, entries=list(other))])
    return all(each.kind is DifferenceKind.NOTATION for each in differences)
