"""Leaves one finding where a rule about values only repeats what a rule that names the cause has found."""

from collections.abc import Sequence

from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_validation.rules.geography.lengths import LENGTH_IN_METRES, NO_LENGTH, TOO_LONG
from rinf_validation.rules.geography.positions import IMPOSSIBLE_POSITION
from rinf_validation.rules.values.definitions import FORMAT, RANGE

_CAUSES = {
    RANGE.id: (NO_LENGTH.id, LENGTH_IN_METRES.id, TOO_LONG.id),
    FORMAT.id: (IMPOSSIBLE_POSITION.id,),
}


def drop_echoes(groups: Sequence[FindingGroup]) -> None:
    """May leave a group empty. The cause takes over an echo's error, so that an update is still rejected."""
    for echo in groups:
        causes = {
            spot: group
            for group in groups
            if group.rule in _CAUSES.get(echo.rule, ())
            for each in group.occurrences
            for spot in (_spot(each, each.value), _spot(each, None))  # A position's echo shows no value.
        }
        if not causes:
            continue
        kept = []
        for each in echo.occurrences:
            cause = causes.get(_spot(each, each.value))
            if cause is None:
                kept.append(each)
            elif echo.severity is Severity.ERROR:
                cause.severity = Severity.ERROR
        echo.count -= len(echo.occurrences) - len(kept)
        echo.occurrences = kept


def _spot(occurrence: Occurrence, value: str | None) -> tuple[object, ...]:
    return occurrence.element, occurrence.parameter, occurrence.line, value
