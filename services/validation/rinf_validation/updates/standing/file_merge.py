"""Merges a full file with the partial updates that stand.

The base of the merge is what the last full file said, ours is the register, and theirs is the new file.
"""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.differences import DifferenceKind
from rinf_contracts.network import ElementKey, Kind, Part, key_of
from rinf_contracts.updated_elements import ElementHistory
from rinf_validation.datasets.decision import PublishedState
from rinf_validation.datasets.working_copy import load_parts, point_ids
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.context import label_of
from rinf_validation.updates.standing import restructurings
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.element_merge import ElementMerge, Package, choice_id
from rinf_validation.updates.standing.held_back import HeldBack
from rinf_validation.updates.standing.report import MergeReport
from rinf_validation.updates.three_way.dates import Shift
from rinf_validation.updates.three_way.timelines import hull, timelines


class _Merged(NamedTuple):
    history: ElementHistory
    filed: list[Part]
    merge: ElementMerge


class FileMerge:
    """Stands between the reader of a file and the rules, which so check the merged dataset."""

    def __init__(self, published: PublishedState, choices: Choices) -> None:
        self._published, self._choices = published, choices
        self._held = HeldBack()
        self._filed_keys: set[ElementKey] = set()
        self.report = MergeReport(choices)

    def __call__(self, elements: Iterator[LocatedElement]) -> Iterator[LocatedElement]:
        updated, may_keep = self._published.updated, self._choices.may_keep
        for located in elements:
            self._filed_keys.add(key := key_of(located.element))
            if key in updated:  # Another of its periods may come at the end of the file.
                self._held.add(key, located)
            if key not in updated or not may_keep:
                yield located
        packages = self._packages()
        for key in updated:
            history, filed, merge = self._merge(key, packages.get(key))
            self.report.add(key, history, filed, self._held.stored(key), merge, packages.get(key))
            if may_keep:
                yield from self._held.locate(key, filed, merge.parts)
        self.report.is_complete = True

    def _merge(self, key: ElementKey, package: Package | None) -> _Merged:
        history, filed = self._published.updated[key].history(), self._held.parts(key)
        return _Merged(history, filed, ElementMerge(key, history, filed, self._choices, package))

    def _packages(self) -> dict[ElementKey, Package]:
        """Decide on the elements that updates added or withdrew, where that cannot be done for each alone."""
        updated = self._published.updated
        if not any(each.filed is None or each.current is None for each in updated.values()):
            return {}
        traces = {key: restructurings.outline(each.history().traces) for key, each in updated.items()}
        groups = list(restructurings.find_restructurings(traces))
        grouped = {key for group in groups for key in group.keys}
        lone = [key for key, each in updated.items() if None in each[:2] and key not in grouped]
        verdicts = {key: self._merge(key, None).merge.verdicts for key in (*grouped, *lone)}
        shifts = [self._shift(group.keys) for group in groups]
        obstacles: dict[ElementKey, str] = {}
        while True:
            packages: dict[ElementKey, Package] = {}
            for group, shift in zip(groups, shifts, strict=True):
                obstacle = next((obstacles[key] for key in group.keys if key in obstacles), None)
                if package := restructurings.judge(group, verdicts, obstacle, shift, self._choices):
                    packages |= dict.fromkeys(group.keys, package)
            for key in obstacles.keys() - grouped:
                versions = {each.update: each.version for each in traces[key]}
                id = choice_id(key, sorted(versions.values()))
                kept = self._choices.keeps(id, max(versions.values(), default=0), is_conflict=True)
                packages[key] = Package(id, versions, kept, obstacles[key])
            kept_changes = {
                key: each.change.kind
                for key, own in verdicts.items()
                for each in own
                if each.is_about_existence
                and each.outcome in ("kept", "undone")
                and (packages[key].kept if key in packages else each.outcome == "kept")
            }
            found = dict(self._obstacles(kept_changes))
            if found.keys() <= obstacles.keys():
                return packages
            obstacles = found | obstacles

    def _obstacles(self, kept: dict[ElementKey, DifferenceKind]) -> Iterator[tuple[ElementKey, str]]:
        """Yield the added sections and the withdrawn points that would leave a section without its end."""
        added = {key for key, kind in kept.items() if kind is DifferenceKind.ADDED}
        withdrawn = {key for key, kind in kept.items() if kind is DifferenceKind.WITHDRAWN}
        keys = (self._filed_keys | added) - withdrawn
        points = {key.identity[0].strip() for key in keys if key.kind is Kind.OPERATIONAL_POINT}
        gone = {key.identity[0].strip(): key for key in withdrawn if key.kind is Kind.OPERATIONAL_POINT}
        for section in sorted(key for key in keys if key.kind is Kind.SECTION):
            for end in map(str.strip, point_ids(section)):
                is_ours = end in gone or section in added
                if is_ours and end not in points and end not in self._published.points_elsewhere:
                    if end in gone:
                        yield (
                            gone[end],
                            f"The file has the {label_of(*section)}, which needs the point {end}.",
                        )
                    else:
                        yield section, f"The file no longer has the point {end}, which the section needs."

    def _shift(self, keys: list[ElementKey]) -> Shift:
        """Return how the file moves the validity of a replaced element, whose successors took its dates."""
        for key in sorted(keys, key=lambda key: (self._published.updated[key].current is not None, key)):
            old, new = load_parts(self._published.updated[key].filed), self._held.parts(key)
            if old and new:
                return Shift(hull(timelines(old)[0]), hull(timelines(new)[0]))
        return Shift()
