"""Merges one element of a full file with its standing updates, and records the verdict on each value."""

from collections import defaultdict
from collections.abc import Container, Mapping
from datetime import date
from hashlib import blake2b
from typing import NamedTuple
from uuid import UUID

import msgspec
from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, Step
from rinf_contracts.network import ElementKey, Part, same_content
from rinf_contracts.standing_updates.traces import Trace, origins
from rinf_contracts.standing_updates.values import MergedValue, Outcome, StandingValue
from rinf_contracts.updated_elements import ElementHistory
from rinf_contracts.values import Period, joined
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.covered_values import uncover
from rinf_validation.updates.three_way.arbiter import CONFLICTS, SETTLED, Arbiter, Theirs
from rinf_validation.updates.three_way.dates import Shift
from rinf_validation.updates.three_way.merge import merge
from rinf_validation.updates.three_way.timelines import bounds_of

_CAUSES = {
    Theirs.CHANGED: "The file has changed this too.",
    Theirs.ADDED: "The file has added the same part, and describes it differently.",
    Theirs.WITHDRAWN: "The file no longer has the part or element that holds this.",
    Theirs.ENDED: "In the file, the part or element is not valid on these days.",
}


class Package(NamedTuple):
    """The one verdict on changes that only make sense together, such as the elements of a split."""

    id: str
    updates: Container[UUID]
    kept: bool
    conflict: str | None
    shift: Shift = Shift()
    successors: Mapping[ElementKey, list[Part]] = {}
    """The added elements that take over the file's changes, and its dates, from those that they replaced."""


class Verdict(NamedTuple):
    id: str
    outcome: Outcome
    conflict: str | None
    change: Difference
    theirs: Theirs
    traces: tuple[Trace, ...]

    @property
    def is_about_existence(self) -> bool:
        """Whether it adds or withdraws the element, or changes its validity."""
        return not self.change.path and self.change.kind is not DifferenceKind.VALUES


def choice_id(*subject: object) -> str:
    return blake2b(msgspec.json.encode(subject), digest_size=6).hexdigest()


class ElementMerge(Arbiter):
    """The arbiter of the merge, and its result."""

    def __init__(
        self,
        key: ElementKey,
        history: ElementHistory,
        theirs: list[Part],
        choices: Choices,
        package: Package | None = None,
    ) -> None:
        self._key, self._traces, self._choices, self._package = key, history.traces, choices, package
        self.verdicts: list[Verdict] = []
        self.notations: list[Trace] = []
        """The origins of the spellings that were kept. They are no values, so nobody is told of them."""
        self._is_all_kept = True
        base, ours = history.filed, history.current
        shift = package.shift if package else None
        if package and key in package.successors:
            ours, shift = package.successors[key], None
        self.parts = merge(base, ours, theirs, self, shift)
        if base and self.parts != theirs and self._is_all_kept and same_content(base, theirs):
            self.parts = ours

    def reach(self, change: Difference, theirs: Theirs) -> Period:
        traces = origins(change, self._traces)
        if change.parameter is None:
            traces = traces[:1]
        periods = [each.change.period for each in traces] or [Period()]
        return Period(min(each.first for each in periods), max(each.last for each in periods))

    def bounds(self, path: tuple[Step, ...]) -> set[date]:
        return bounds_of(each.change.period for each in self._values_at(path))

    def beyond(self, ours: Part, path: tuple[Step, ...], edge: date, days: Period) -> Part:
        return uncover(ours, self._values_at(path), edge, days)

    def _values_at(self, path: tuple[Step, ...]) -> list[Trace]:
        return [each for each in self._traces if each.change.parameter and each.change.path == path]

    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        traces = tuple(origins(change, self._traces))
        version = traces[0].version if traces else 0
        if change.kind is DifferenceKind.NOTATION:
            kept = not theirs and self._choices.keeps("", version, is_conflict=False)
            self.notations += traces if kept else ()
        else:
            verdict = self._judge(change, theirs, whole, traces, version)
            self.verdicts.append(verdict)
            kept = verdict.outcome == "kept"
        self._is_all_kept &= kept
        return kept

    def _judge(
        self,
        change: Difference,
        theirs: Theirs,
        whole: tuple[Step, ...] | None,
        traces: tuple[Trace, ...],
        version: int,
    ) -> Verdict:
        subject = (change.path, change.parameter, change.before, change.after, version)
        id = choice_id(self._key, subject if whole is None else whole)
        if theirs & SETTLED:
            return Verdict(
                id, "caught_up" if theirs & Theirs.CAUGHT_UP else "overtaken", None, change, theirs, traces
            )
        conflict = next((text for cause, text in _CAUSES.items() if cause & theirs), None)
        verdict = Verdict(id, "undone", conflict, change, theirs, traces)
        package = self._package
        is_packaged = package and traces and traces[0].update in package.updates
        if (
            package
            and is_packaged
            and (verdict.is_about_existence or not (package.kept and theirs & CONFLICTS))
        ):
            verdict, kept = verdict._replace(id=package.id, conflict=package.conflict), package.kept
        else:
            is_displaced = bool(theirs & Theirs.WITHDRAWN)
            kept = self._choices.keeps(id, version, is_conflict=bool(conflict), is_displaced=is_displaced)
        has_place = whole is not None or not theirs & Theirs.ENDED
        return verdict._replace(outcome="kept") if kept and has_place else verdict

    def values(self) -> list[MergedValue]:
        """Return the verdicts as records, each value once for consecutive days."""
        days: dict[Verdict, list[Period]] = defaultdict(list)
        for each in self.verdicts:
            days[each._replace(change=replace(each.change, period=Period()))].append(each.change.period)
        return [
            MergedValue(
                each.id,
                each.outcome,
                StandingValue.of(self._key, replace(each.change, period=period), each.traces),
                each.conflict,
            )
            for each, periods in days.items()
            for period in joined(periods)
        ]
