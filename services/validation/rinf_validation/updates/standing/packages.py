"""Decides on the elements that updates added or withdrew, where that cannot be done for each alone."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from rinf_contracts.differences import DifferenceKind
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_validation.datasets.decision import PublishedState
from rinf_validation.datasets.working_copy import load_parts, point_ids
from rinf_validation.rules.context import label_of
from rinf_validation.updates.standing import restructurings
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.element_merge import ElementMerge, Package, Verdict, choice_id
from rinf_validation.updates.standing.restructurings import Restructuring
from rinf_validation.updates.standing.successors import Inheritance, Replaced, inherit
from rinf_validation.updates.three_way.arbiter import Theirs
from rinf_validation.updates.three_way.dates import Shift
from rinf_validation.updates.three_way.timelines import hull, timelines

_Verdicts = Mapping[ElementKey, list[Verdict]]
"""On the existence of each element, if it were merged alone."""


@dataclass(frozen=True)
class Packager:
    published: PublishedState
    choices: Choices
    filed_keys: Collection[ElementKey]
    filed: Callable[[ElementKey], list[Part]]

    def packages(self) -> dict[ElementKey, Package]:
        updated = self.published.updated
        whole = {key for key, each in updated.items() if each.filed is None or each.current is None}
        if not whole:
            return {}
        traces = {key: restructurings.outline(each.history().traces) for key, each in updated.items()}
        groups = list(restructurings.find_restructurings(traces))
        grouped = {key for group in groups for key in group.keys}
        verdicts = {key: self._judge_alone(key) for key in whole | grouped}
        heritages = [self._inherit(group, verdicts) for group in groups]
        obstacles: dict[ElementKey, str] = {}
        while True:  # Undoing one change may take away a point that another needs.
            packages: dict[ElementKey, Package] = {}
            for group, (shift, heritage) in zip(groups, heritages, strict=True):
                obstacle = next((obstacles[key] for key in group.keys if key in obstacles), None)
                if package := restructurings.judge(
                    group, verdicts, obstacle, heritage.passed_on, self.choices
                ):
                    package = package._replace(shift=shift, successors=heritage.successors)
                    packages |= dict.fromkeys(group.keys, package)
            for key in obstacles.keys() - packages.keys():
                versions = {each.update: each.version for each in traces[key]}
                id = choice_id(key, sorted(versions.values()))
                kept = self.choices.keeps(
                    id, max(versions.values(), default=0), is_conflict=True, is_displaced=True
                )
                packages[key] = Package(id, versions, kept, obstacles[key])
            found = dict(self._obstacles(_kept_changes(verdicts, packages)))
            if found.keys() <= obstacles.keys():
                return packages
            obstacles = found | obstacles

    def _judge_alone(self, key: ElementKey) -> list[Verdict]:
        merge = ElementMerge(key, self.published.updated[key].history(), self.filed(key), self.choices)
        return [each for each in merge.verdicts if each.is_about_existence]

    def _inherit(self, group: Restructuring, verdicts: _Verdicts) -> tuple[Shift, Inheritance]:
        """Return how the file moves the dates that the successors took over, and what else they get from it."""
        updated, replaced, added = self.published.updated, {}, {}
        for key in group.keys:
            for each in filter(group.has_made, verdicts[key]):
                if each.change.kind is DifferenceKind.ADDED:
                    added[key] = load_parts(updated[key].current)
                elif new := self.filed(key):
                    is_changed = bool(each.theirs & Theirs.NEW_VALUES)
                    replaced[key] = Replaced(load_parts(updated[key].filed), new, is_changed)
        spans = ([hull(timelines(parts)[0]) for parts in each[:2]] for each in replaced.values() if each.old)
        shift = next((Shift(*each) for each in spans), Shift())
        missing = {key: parts for key, parts in added.items() if key not in self.filed_keys}
        return shift, inherit(replaced, missing, shift)

    def _obstacles(self, kept: Mapping[ElementKey, DifferenceKind]) -> Iterator[tuple[ElementKey, str]]:
        """Yield the added sections and the withdrawn points that would leave a section without its end."""
        added = {key for key, kind in kept.items() if kind is DifferenceKind.ADDED}
        withdrawn = {key for key, kind in kept.items() if kind is DifferenceKind.WITHDRAWN}
        keys = {*self.filed_keys, *added} - withdrawn
        points = {key.identity[0].strip() for key in keys if key.kind is Kind.OPERATIONAL_POINT}
        gone = {key.identity[0].strip(): key for key in withdrawn if key.kind is Kind.OPERATIONAL_POINT}
        for section in sorted(key for key in keys if key.kind is Kind.SECTION):
            for end in map(str.strip, point_ids(section)):
                if (
                    end in points
                    or not (end in gone or section in added)
                    or end in self.published.points_elsewhere
                ):
                    continue
                if end in gone:
                    yield gone[end], f"The file has the {label_of(*section)}, which needs the point {end}."
                else:
                    yield section, f"The file no longer has the point {end}, which the section needs."


def _kept_changes(
    verdicts: _Verdicts, packages: Mapping[ElementKey, Package]
) -> dict[ElementKey, DifferenceKind]:
    return {
        key: each.change.kind
        for key, own in verdicts.items()
        for each in own
        if each.outcome in ("kept", "undone")
        and (packages[key].kept if key in packages else each.outcome == "kept")
    }
