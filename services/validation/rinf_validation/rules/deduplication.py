"""Drops a general finding about a value where a more specific rule reports the same cause."""

from collections.abc import Sequence

from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_validation.rules.geography.lengths import LENGTH_IN_METRES, NO_LENGTH, TOO_LONG
from rinf_validation.rules.geography.positions import IMPOSSIBLE_POSITION
from rinf_validation.rules.values.definitions import FORMAT, RANGE

_CAUSES = {
    RANGE.id: (NO_LENGTH.id, LENGTH_IN_METRES.id, TOO_LONG.id),
    FORMAT.id: (IMPOSSIBLE_POSITION.id,),
}


def drop_duplicates(groups: Sequence[FindingGroup]) -> None:
    """Drop duplicates in place, which may empty a group. The cause inherits an error, so an update still fails."""
    for duplicate in groups:
        causes = {
            location: group
            for group in groups
            if group.rule in _CAUSES.get(duplicate.rule, ())
            for each in group.occurrences
            for location in (_location(each, each.value), _location(each, None))  # A position shows no value.
        }
        if not causes:
            continue
        kept = []
        for each in duplicate.occurrences:
            cause = causes.get(_location(each, each.value))
            if cause is None:
                kept.append(each)
            elif duplicate.severity is Severity.ERROR:
                cause.severity = Severity.ERROR
        duplicate.count -= len(duplicate.occurrences) - len(kept)
        duplicate.occurrences = kept


def _location(occurrence: Occurrence, value: str | None) -> tuple[object, ...]:
    return occurrence.element, occurrence.parameter, occurrence.line, value
