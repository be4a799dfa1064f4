"""Tells the findings that an element inherits from its predecessor from those that an update brings."""

from collections.abc import Hashable, Iterable, Sequence

from rinf_contracts.findings import FindingGroup, Occurrence
from rinf_contracts.successions import Succession
from rinf_validation.updates.repeats import fingerprint


def inherited(
    before: Iterable[FindingGroup], after: Iterable[FindingGroup], successions: Sequence[Succession]
) -> set[Hashable]:
    """Return the fingerprints of those in `after` that a replaced element had, so that old faults block no edit."""
    if not successions:
        return set()
    old, new = {each.predecessor for each in successions}, {each.successor for each in successions}
    had = {_fault(group, each) for group in before for each in group.occurrences if each.identity in old}
    return {
        fingerprint(group, each)
        for group in after
        for each in group.occurrences
        if each.identity in new and _fault(group, each) in had
    }


def _fault(group: FindingGroup, occurrence: Occurrence) -> Hashable:
    return group.rule, occurrence.parameter, occurrence.value
