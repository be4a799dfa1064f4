"""Reduces findings to what an area check counts. Few summaries differ, so each is a number in an array."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from rinf_compatibility.evaluator import Findings
from rinf_compatibility.gaps import Gap, GapKind
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_query.planning.network.day_graph import Numbers

FINE = frozenset({CheckOutcome.NOT_APPLICABLE, CheckOutcome.COMPATIBLE})
COMPATIBLE, RESTRICTED = SEVERITY[CheckOutcome.COMPATIBLE], SEVERITY[CheckOutcome.RESTRICTED]
UNKNOWN, INCOMPATIBLE = SEVERITY[CheckOutcome.UNKNOWN], SEVERITY[CheckOutcome.INCOMPATIBLE]
OUTCOMES = tuple(SEVERITY)
"""By severity."""
_MAX_SHORTCUTS = 2000


class Objection(NamedTuple):
    """A row that is worse than compatible."""

    row: int
    severity: int
    gaps: frozenset[Gap]
    is_assessed: bool


Summary = tuple[Objection, ...]
"""In the order of the rows, with the worst outcome of each."""


class Summaries:
    """Numbers the summaries. Number 0 has no objection. It only grows, so a number keeps its meaning."""

    def __init__(self) -> None:
        self.items: list[Summary] = [()]
        self._numbers: dict[Summary, int] = {(): 0}
        self._severities = [COMPATIBLE]
        self._merged: dict[int, int] = {}
        self._by_value: dict[Hashable, int] = {}
        self._by_identity: dict[int, tuple[int, Findings]] = {}

    def number(self, *found: Findings) -> int:
        key = tuple(
            [
                (row, each.outcome, each.gaps, each.assessment)
                for findings in found
                for row, each in findings.items()
                if each.outcome not in FINE
            ]
        )
        if (number := self._by_value.get(key)) is None:
            if len(self._by_value) > _MAX_SHORTCUTS:
                self._by_value.clear()
            number = self._by_value[key] = self._number(
                Objection(
                    row.number, SEVERITY[outcome], frozenset(map(_without_text, gaps)), bool(assessment)
                )
                for row, outcome, gaps, assessment in key
            )
        return number

    def number_of_shared(self, findings: Findings) -> int:
        """Return the number of findings that many elements have as one object."""
        if (known := self._by_identity.get(id(findings))) is None:
            if len(self._by_identity) > _MAX_SHORTCUTS:
                self._by_identity.clear()
            # Holding the findings keeps their id from being given to others.
            known = self._by_identity[id(findings)] = self.number(findings), findings
        return known[0]

    def severities(self, numbers: Numbers) -> Numbers:
        return np.array(self._severities, np.int8)[numbers]

    def blocked_only_by(self, rows: range) -> Numbers:
        """Return for each summary whether the register finds it incompatible on these rows, and nobody on others."""
        blocking = ([each for each in summary if each.severity == INCOMPATIBLE] for summary in self.items)
        return np.array(
            [bool(own) and all(o.row in rows and not o.is_assessed for o in own) for own in blocking]
        )

    def merge(self, ones: Numbers, others: Numbers) -> Numbers:
        """Return the summary of each pair, as of a train that runs on both."""
        keys = np.minimum(ones, others).astype(np.int64) << 32 | np.maximum(ones, others)
        pairs, inverse = np.unique(keys, return_inverse=True)
        for pair in set(pairs.tolist()).difference(self._merged):
            self._merged[pair] = self._number(self.items[pair >> 32] + self.items[pair & 0xFFFFFFFF])
        return np.fromiter(map(self._merged.__getitem__, pairs.tolist()), np.int32, len(pairs))[inverse]

    def _number(self, objections: Iterable[Objection]) -> int:
        worst: dict[int, Objection] = {}
        for each in objections:
            known = worst.setdefault(each.row, each)
            if each.severity > known.severity:
                worst[each.row] = each
            elif each.severity == known.severity and each != known:
                is_assessed = known.is_assessed or each.is_assessed
                worst[each.row] = known._replace(gaps=known.gaps | each.gaps, is_assessed=is_assessed)
        summary = tuple(sorted(worst.values()))
        if (number := self._numbers.get(summary)) is None:
            number = self._numbers[summary] = len(self.items)
            self._severities.append(max(each.severity for each in summary))
            self.items.append(summary)
        return number


def _without_text(gap: Gap) -> Gap:
    """Drop what would make summaries differ to no purpose: a manual check's wording, and the vehicle's place."""
    return Gap(gap.kind, "" if gap.kind is GapKind.MANUAL else gap.name)
