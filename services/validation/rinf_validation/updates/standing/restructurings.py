"""Keeps or undoes a split, a join or a new ID as a whole, since half of one is no network.

Such an update appears as elements that are withdrawn and others that are added at the same points.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from uuid import UUID

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind
from rinf_contracts.standing_updates.traces import Trace
from rinf_validation.datasets.working_copy import point_ids
from rinf_validation.rules.context import label_of
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.element_merge import Package, Verdict, choice_id
from rinf_validation.updates.three_way.arbiter import CONFLICTS, SETTLED, Theirs
from rinf_validation.updates.three_way.dates import without

_TOGETHER = "The update replaced elements by others, which are kept or undone together."


class Restructuring(NamedTuple):
    keys: list[ElementKey]
    versions: dict[UUID, int]
    """Of its updates. There are several where one has restructured the result of another."""

    def has_made(self, verdict: Verdict) -> bool:
        return bool(verdict.traces) and verdict.traces[0].update in self.versions


def find_restructurings(traces: Mapping[ElementKey, Sequence[Trace]]) -> Iterator[Restructuring]:
    """`traces` need only hold those of `outline`."""
    adding = {each.update for own in traces.values() for each in own if _adds(each.change)}
    ending = {each.update for own in traces.values() for each in own if _ends(each.change)}
    replacing = adding & ending
    touched = {key: [each for each in own if each.update in replacing] for key, own in traces.items()}
    touched = {key: own for key, own in touched.items() if own}
    # The track-level network names no points, so it ties all elements of its update.
    with_topology = {
        each.update for key, own in touched.items() if key.kind in TOPOLOGY_KINDS for each in own
    }
    ties = {
        key: {
            (each.update, tie)
            for each in own
            for tie in ([""] if each.update in with_topology else _ties(key))
        }
        for key, own in touched.items()
    }
    for keys in _connected(ties):
        found = [each for key in keys for each in touched[key]]
        if any(_adds(each.change) for each in found) and any(_ends(each.change) for each in found):
            yield Restructuring(keys, {each.update: each.version for each in found})


def outline(traces: Iterable[Trace]) -> list[Trace]:
    """Return the traces about the element as a whole, and one of each other update."""
    return list({(each.update, _adds(each.change), _ends(each.change)): each for each in traces}.values())


def judge(
    group: Restructuring,
    verdicts: Mapping[ElementKey, Sequence[Verdict]],
    obstacle: str | None,
    passed_on: Container[ElementKey],
    choices: Choices,
) -> Package | None:
    """Return the verdict on the group from those on each element alone, or None if nothing of it stands.

    `passed_on` are the replaced elements whose new values their successors have taken over.
    """
    own = [(key, each) for key in group.keys for each in verdicts[key] if group.has_made(each)]
    if all(each.theirs & SETTLED for _, each in own):
        return None
    causes = (
        f"The file has made only part of this change, at the {label_of(*key)}."
        if each.theirs & SETTLED
        else f"The file has changed the {label_of(*key)} too."
        for key, each in own
        if each.theirs & (SETTLED | CONFLICTS) or (each.theirs & Theirs.NEW_VALUES and key not in passed_on)
    )
    cause = next(causes, obstacle)
    id = choice_id(sorted(group.versions.values()), min(group.keys))
    is_displaced = bool(obstacle) or any(each.theirs & (SETTLED | Theirs.WITHDRAWN) for _, each in own)
    kept = choices.keeps(id, max(group.versions.values()), is_conflict=bool(cause), is_displaced=is_displaced)
    return Package(id, group.versions, kept, cause and f"{cause} {_TOGETHER}")


def _adds(change: Difference) -> bool:
    return not change.path and change.kind is DifferenceKind.ADDED


def _ends(change: Difference) -> bool:
    is_shortened = without(change.valid_before, change.valid_after)
    return not change.path and (change.kind is DifferenceKind.WITHDRAWN or bool(is_shortened))


def _ties(key: ElementKey) -> list[Hashable]:
    line = [(Kind.SECTION, key.identity[0].strip())] if key.kind is Kind.SECTION else []
    return [*(id.strip() for id in point_ids(key)), *line]


def _connected(ties: Mapping[ElementKey, Iterable[Hashable]]) -> Iterator[list[ElementKey]]:
    tied: dict[Hashable, list[ElementKey]] = defaultdict(list)
    for key, own in ties.items():
        for tie in own:
            tied[tie].append(key)
    seen: set[ElementKey] = set()
    for start in ties:
        if start not in seen:
            seen.add(start)
            group = [start]
            for key in group:
                new = {other for tie in ties[key] for other in tied.pop(tie, ())} - seen
                seen |= new
                group += sorted(new)
            yield group
