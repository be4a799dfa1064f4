"""Brings a file's changes to an element into those that replaced it in a split, a join or under a new ID."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rinf_contracts.differences import Difference, DifferenceKind, Step
from rinf_contracts.network import ElementKey, Kind, Part, same_content
from rinf_validation.updates.three_way.arbiter import CONFLICTS, SETTLED, Arbiter, Theirs
from rinf_validation.updates.three_way.dates import Shift, restamp
from rinf_validation.updates.three_way.merge import merge


class Replaced(NamedTuple):
    """An element that updates have withdrawn, as the last file and as the new one have it."""

    old: list[Part]
    new: list[Part]
    is_changed: bool


class Inheritance(NamedTuple):
    successors: dict[ElementKey, list[Part]]
    """With the file's changes and dates."""
    passed_on: set[ElementKey]
    """The replaced elements of whose changes none was lost."""


def inherit(
    replaced: Mapping[ElementKey, Replaced], added: Mapping[ElementKey, list[Part]], shift: Shift
) -> Inheritance:
    candidates = _Candidates(list(replaced))
    sources = {key: candidates.most_alike(key) for key in added}
    heirs = Counter(source for each in sources.values() for source in each)
    successors, contested = {}, set()
    for key, own in sources.items():
        if any(replaced[each].is_changed for each in own) and (moved := restamp(added[key], shift)):
            arbiter = _Heir(is_sole=all(heirs[each] == 1 for each in own))
            first, *others = (merge(replaced[each].old, replaced[each].new, moved, arbiter) for each in own)
            agree = all(same_content(first, other) for other in others)  # Both halves of a join.
            successors[key] = first if agree else moved
            if arbiter.has_lost or not agree:
                contested.update(own)
    return Inheritance(successors, heirs.keys() - contested)


class _Candidates:
    def __init__(self, keys: list[ElementKey]) -> None:
        self._points = [key for key in keys if key.kind is Kind.OPERATIONAL_POINT]
        self._sections: dict[tuple[int, str], list[ElementKey]] = {}
        for key in keys:
            for field in enumerate(key.identity) if key.kind is Kind.SECTION else ():
                self._sections.setdefault(field, []).append(key)

    def most_alike(self, key: ElementKey) -> list[ElementKey]:
        """Return the replaced points, or the replaced sections that share most of the line and the two ends."""
        if key.kind is not Kind.SECTION:
            return self._points if key.kind is Kind.OPERATIONAL_POINT else []
        on_line, *at_ends = (self._sections.get(field, []) for field in enumerate(key.identity))
        near = dict.fromkeys([each for keys in at_ends for each in keys] or on_line)
        shared = {each: sum(map(str.__eq__, each.identity, key.identity)) for each in near}
        return [each for each, count in shared.items() if count == max(shared.values())]


@dataclass
class _Heir(Arbiter):
    """Takes over each change of a value that the successor had unchanged from the element that it replaced."""

    is_sole: bool
    has_lost: bool = False

    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        if change.kind is DifferenceKind.NOTATION:
            return not theirs
        if change.kind is DifferenceKind.VALIDITY or theirs & SETTLED:
            return False
        is_on_a_track = len(change.path) > 1 and not self.is_sole
        if is_on_a_track and theirs & Theirs.WITHDRAWN:  # The tunnel or signal lies in another of the pieces.
            return False
        # Nothing tells in which piece a new one lies.
        is_lost = bool(theirs & CONFLICTS) or (is_on_a_track and change.kind is DifferenceKind.ADDED)
        self.has_lost |= is_lost
        return not is_lost
