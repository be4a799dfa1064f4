"""Combines the findings on several tracks: those of which the train takes one, and those that it takes in turn."""

from collections.abc import Iterable, Sequence
from functools import cache

from rinf_compatibility.check_inputs import CheckInputs, check_inputs_of
from rinf_compatibility.evaluator import Evaluator, Findings
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_contracts.network import Kind, Part

_MAX_NAMED_ELEMENTS = 3


def best_track(candidates: Sequence[Findings]) -> Findings:
    return candidates[0] if len(candidates) == 1 else min(candidates, key=severities, default={})


def severities(findings: Findings) -> list[int]:
    """Return the key by which tracks are ranked. The lowest is the best."""
    return sorted([SEVERITY[finding.outcome] for finding in findings.values()], reverse=True)


def worst_of(in_turn: Iterable[Findings]) -> Findings:
    """Return the worst finding of each row, and among equals the first."""
    first, *others = [findings for findings in in_turn if findings] or [{}]
    result = dict(first) if others else first
    for findings in others:
        for row, finding in findings.items():
            known = result.get(row)
            if known is None or (
                known is not finding and SEVERITY[finding.outcome] > SEVERITY[known.outcome]
            ):
                result[row] = finding
    return result


def without_track(evaluator: Evaluator, elements: Sequence[str]) -> Findings:
    """Return `unknown` for each row that concerns the train, if it runs on linear elements that carry no track."""
    if not elements:
        return {}
    names = ", ".join(elements[:_MAX_NAMED_ELEMENTS])
    if more := len(elements[_MAX_NAMED_ELEMENTS:]):
        names += f" and {more:,} more"
    reason = f"No track is described where the train runs on linear element {names}."
    return {
        row: finding._replace(outcome=CheckOutcome.UNKNOWN, reason=reason)
        for row, finding in evaluator.evaluate(blank_track()).items()
        if finding.outcome is not CheckOutcome.NOT_APPLICABLE
    }


@cache
def blank_track() -> CheckInputs:
    """Return the inputs of a section's track that states nothing."""
    return check_inputs_of(Part(Kind.SECTION_TRACK))
