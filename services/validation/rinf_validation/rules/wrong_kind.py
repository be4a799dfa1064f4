"""Hints for a file that could be read, but looks as if it was meant as the other kind of submission."""

from typing import IO

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import Kind
from rinf_contracts.summaries import Counts
from rinf_spreadsheets.file_kinds import DATASET, UPDATE
from rinf_validation.formats.updates.source import ParsedUpdate, XmlFragment
from rinf_validation.formats.wrong_kind import is_xml_fragment
from rinf_validation.rules.findings import Findings, Rule

WRONG_KIND = Rule("file-wrong-kind", Severity.ERROR, "The file looks like {words}, not {expected}. {advice}")
WHOLE_DATASET = Rule(
    "update-whole-dataset",
    Severity.WARNING,
    "The file looks like a full dataset. As a partial update it withdraws no point or section that it lacks. {advice}",
)

_WHOLE_SHARE = 0.8
_FEWEST_POINTS = 5
"""In a smaller dataset, an ordinary update may well describe every point."""
_POINT_CLASS = "#type> <http://data.europa.eu/949/OperationalPoint>"


def check_not_an_update(file: IO[bytes], findings: Findings) -> None:
    """Name the cause of a full file's errors, if it is a fragment of XML."""
    if findings.counts().errors and is_xml_fragment(file):
        cause = {"words": UPDATE.words, "expected": DATASET.words, "advice": UPDATE.advice}
        findings.add(WRONG_KIND, Occurrence(value=UPDATE.name), **cause)


def check_not_a_dataset(update: ParsedUpdate, published: Counts, findings: Findings, *, strict: bool) -> None:
    """Report XML or RDF that describes nearly every point anew. It is a valid update, and this never rejects it."""
    if len(update.steps) + len(update.triples) < _FEWEST_POINTS:
        return
    replaced = [step for step in update.steps if isinstance(step, XmlFragment) and step.action == "replace"]
    points = sum(step.located.element.kind is Kind.OPERATIONAL_POINT for step in replaced)
    points += sum(edit.adds and edit.triple.endswith(_POINT_CLASS) for edit in update.triples)
    if points < max(_FEWEST_POINTS, published.operational_points * _WHOLE_SHARE) or len(replaced) < len(
        update.steps
    ):
        return
    found, occurrence = findings.counts(), Occurrence(value=DATASET.name)
    if found.errors:
        findings.add(
            WRONG_KIND, occurrence, words=DATASET.words, expected=UPDATE.words, advice=DATASET.advice
        )
    elif found.warnings or not strict:
        findings.add(WHOLE_DATASET, occurrence, advice=DATASET.advice)
