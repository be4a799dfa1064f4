"""Judgements that stand beside the register's own findings, such as an undertaking's assessments."""

from collections.abc import Callable, Sequence

from rinf_compatibility.evaluator import Findings
from rinf_compatibility.routes.stretches import Place

Ruling = Callable[[Findings, Place], Findings]
"""Returns the findings of one section or point, with the open rows that it settles replaced.

Findings are shared between checks, so it copies them before a change.
"""


def apply_rulings(rulings: Sequence[Ruling], findings: Findings, place: Place | None) -> Findings:
    if place is not None:
        for ruling in rulings:
            findings = ruling(findings, place)
    return findings
