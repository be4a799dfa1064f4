"""Merges a full file with the partial updates that stand.

The base of the merge is what the last full file said, ours is the register, and theirs is the new file.
"""

from collections.abc import Iterator

from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import ElementKey, Part, key_of
from rinf_validation.datasets.decision import PublishedState
from rinf_validation.formats.source import LocatedElement
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.element_merge import ElementMerge
from rinf_validation.updates.standing.held_back import HeldBack
from rinf_validation.updates.standing.packages import Packager
from rinf_validation.updates.standing.report import MergeReport


class FileMerge:
    """Stands between the reader of a file and the rules, which so check the merged dataset."""

    def __init__(self, published: PublishedState, choices: Choices) -> None:
        self._published, self._choices = published, choices
        self._held = HeldBack()
        self._filed_keys: set[ElementKey] = set()
        self.report = MergeReport(choices)
        self.in_periods: list[Part] = []
        """The merged elements in which a part has several descriptions."""

    def __call__(self, elements: Iterator[LocatedElement]) -> Iterator[LocatedElement]:
        updated, may_keep = self._published.updated, self._choices.may_keep
        for located in elements:
            self._filed_keys.add(key := key_of(located.element))
            if key in updated:  # Another of its periods may come at the end of the file.
                self._held.add(key, located)
            if key not in updated or not may_keep:
                yield located
        packages = Packager(self._published, self._choices, self._filed_keys, self._held.parts).packages()
        for key, element in updated.items():
            history, filed = element.history(), self._held.parts(key)
            merge = ElementMerge(key, history, filed, self._choices, packages.get(key))
            self.report.add(key, history, filed, self._held.stored(key), merge, packages.get(key))
            if may_keep:
                self.in_periods += merge.parts if _has_periods(merge.parts) else ()
                yield from self._held.locate(key, filed, merge.parts)
        self.report.is_complete = True


def _has_periods(parts: list[Part]) -> bool:
    return len(by_step(parts)) < len(parts) or any(_has_periods(each.parts) for each in parts if each.parts)
