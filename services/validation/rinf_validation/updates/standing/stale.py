"""Stops a full file that would change what has changed since its base version."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, Step, compare, in_words
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import Part
from rinf_contracts.values import Period
from rinf_validation.datasets.conflicts import find_conflicts
from rinf_validation.datasets.decision import BaseVersion
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.submission import STALE_FILE
from rinf_validation.updates.three_way.arbiter import SETTLED, Arbiter, Theirs
from rinf_validation.updates.three_way.merge import merge


def check_not_stale(revisions: Iterable[Revision], base: BaseVersion, findings: Findings) -> None:
    today = datetime.now(UTC).date()
    for key, before, after in revisions:
        if key in base.elements:
            for clash in _clashes(*map(load_parts, (base.elements[key], before, after))):
                detail = in_words(clash, label_of(*key), today=today, kind=key.kind)
                occurrence = Occurrence(label_of(*key), clash.parameter, detail=detail)
                findings.add(STALE_FILE, occurrence, version=str(base.version))


def _clashes(then: list[Part], now: list[Part], result: list[Part]) -> list[Difference]:
    """Return the changes since the base version that the result does not have."""
    since = compare(then, now)
    clashes = find_conflicts(since, compare(now, result))
    if others := [each for each in since if each.kind is DifferenceKind.VALUES and each not in clashes]:
        # A file with later validity dates undoes a value without changing it on any of the same days.
        merge(then, now, result, lost := _LostValues())
        clashes += [each for each in others if replace(each, period=Period(), before=()) in lost.values]
    return clashes


@dataclass
class _LostValues(Arbiter):
    values: set[Difference] = field(default_factory=set)

    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        if not theirs & SETTLED:
            self.values.add(replace(change, period=Period(), before=()))
        return False
