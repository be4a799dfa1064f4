"""Collects what a full file does to the standing updates, for its decision."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from uuid import UUID

import msgspec

from rinf_contracts.differences import Difference, compare
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import ElementKey, Part
from rinf_contracts.records import NO_PARTS, decompress
from rinf_contracts.standing_updates.traces import Trace
from rinf_contracts.standing_updates.values import KeptElement, MergedValue
from rinf_contracts.updated_elements import ElementHistory
from rinf_contracts.values import validity
from rinf_validation.datasets.conflicts import find_conflicts
from rinf_validation.datasets.outcome import Draft, Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.submission import UNDOES_UPDATES, UNKNOWN_CHOICE
from rinf_validation.updates.standing.choices import EVERY, Choices
from rinf_validation.updates.standing.covered_values import still_needed
from rinf_validation.updates.standing.element_merge import ElementMerge, Package

_MAX_NAMED_UPDATES = 1000


class MergeReport:
    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._values: list[MergedValue] = []
        self._kept: list[tuple[ElementKey, bytes | None, list[Trace]]] = []
        self._overwritten: dict[UUID, int] = {}
        self.is_complete = False
        """False if the file could not be read to its end."""

    def add(
        self,
        key: ElementKey,
        history: ElementHistory,
        filed: list[Part],
        stored: bytes | None,
        merge: ElementMerge,
        package: Package | None,
    ) -> None:
        """Add an element, which the file has as `filed` or, compressed, as `stored`."""
        self._values += merge.values()
        kept = {trace for each in merge.verdicts if each.outcome == "kept" for trace in each.traces}
        undone = {trace for each in merge.verdicts if each.outcome == "undone" for trace in each.traces}
        kept.update(merge.notations)
        # An element that one update added and the next replaced is in neither state, but ties them together.
        if package and package.kept:
            kept.update(each for each in history.traces if each.update in package.updates)
        if kept or merge.parts != filed:
            since = min((validity(part).first for part in filed), default=date.min)
            self._kept.append((key, stored, still_needed(history.traces, kept, since)))
        elif others := [each for each in history.traces if each not in undone]:
            # Also the updates that later ones have superseded.
            hit = set(find_conflicts([each.change for each in others], compare(history.current, filed)))
            undone.update(each for each in others if each.change in hit)
        self._overwritten |= {each.update: each.version for each in undone}

    def add_to(self, draft: Draft, answered: Sequence[tuple[UUID, int, Revision]]) -> None:
        """Add the values, the undone ones first and conflicts first among them, and what rejects the file."""
        if self.is_complete:
            order = ["undone", "kept", "overtaken", "caught_up"]
            draft.merged = sorted(
                self._values, key=lambda each: (order.index(each.outcome), not each.conflict)
            )
            draft.kept = self._kept_elements()
            self._add_answered(answered, draft.revisions)
            draft.overwrites = sorted(self._overwritten, key=self._overwritten.__getitem__)[
                :_MAX_NAMED_UPDATES
            ]
            self._check(draft.findings)

    def _add_answered(
        self, answered: Sequence[tuple[UUID, int, Revision]], revisions: Iterable[Revision]
    ) -> None:
        """`overwrites` also names updates that no longer stand, if no file has made a version since."""
        known = {update for each in self._values for update in each.value.updates}
        others = [each for each in answered if each[0] not in known]
        if keys := {revision.key for _, _, revision in others}:
            by_file = {each.key: _differences(each) for each in revisions if each.key in keys}
            for update, version, revision in others:
                if revision.key in by_file and find_conflicts(_differences(revision), by_file[revision.key]):
                    self._overwritten[update] = version

    def _kept_elements(self) -> Iterator[KeptElement]:
        for key, stored, traces in self._kept:
            yield KeptElement(*key, msgspec.Raw(decompress(stored) if stored else NO_PARTS), traces)

    def _check(self, findings: Findings) -> None:
        """Report a choice that names nothing, and each value that the dataset's policy protects."""
        choices = self._choices
        known = {EVERY, *(each.id for each in self._values)}
        # When a scheduled release falls due, a value that was settled may have ceased to stand.
        for id in sorted((choices.keep | choices.take_file) - known) if choices.keep_since is None else ():
            findings.add(UNKNOWN_CHOICE, Occurrence(value=id))
        for each in self._values if choices.refuses else ():
            if each.outcome == "undone" and each.id not in choices.take_file:
                value = each.value
                detail = " ".join(
                    filter(None, (f"{value.in_words}.", each.conflict, f"Its id is {each.id}."))
                )
                findings.add(UNDOES_UPDATES, Occurrence(value.element, value.parameter, detail=detail))


def _differences(revision: Revision) -> list[Difference]:
    return compare(load_parts(revision.before), load_parts(revision.after))
