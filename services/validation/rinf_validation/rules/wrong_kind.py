"""Hints for a file that could be read, but looks as if it was meant as the other kind of submission."""

from typing import IO

from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import Kind
from rinf_contracts.summaries import Counts
from rinf_spreadsheets.file_kinds import DATASET, UPDATE, FileKind
from rinf_validation.formats.updates.source import ParsedUpdate, XmlFragment
from rinf_validation.formats.wrong_kind import is_xml_fragment
from rinf_validation.rules.findings import Findings, Rule

_MESSAGE = "The file looks like {words}, but was sent as {sent_as}. {advice}"
WRONG_KIND = Rule("file-wrong-kind", Severity.ERROR, _MESSAGE)
DOUBTFUL_KIND = Rule("file-kind-doubtful", Severity.WARNING, _MESSAGE)

_WHOLE_SHARE = 0.8
_FEWEST_POINTS = 5
"""In a smaller dataset, an ordinary update may well describe every point."""
_POINT_CLASS = "#type> <http://data.europa.eu/949/OperationalPoint>"


def check_not_an_update(file: IO[bytes], findings: Findings) -> None:
    """Name the cause of a full file's findings, if it is a fragment of XML."""
    found = findings.counts()
    if (found.errors or found.warnings) and is_xml_fragment(file):
        _report(UPDATE, "a full dataset, which withdraws all that it lacks", findings)


def check_not_a_dataset(update: ParsedUpdate, published: Counts, findings: Findings, *, strict: bool) -> None:
    """Report XML or RDF that describes nearly every point anew. It is a valid update, so this never rejects it."""
    whole = [step for step in update.steps if isinstance(step, XmlFragment) and step.action == "replace"]
    points = sum(step.located.element.kind is Kind.OPERATIONAL_POINT for step in whole)
    points += sum(edit.adds and edit.triple.endswith(_POINT_CLASS) for edit in update.triples)
    if len(whole) < len(update.steps) or points < max(
        _FEWEST_POINTS, published.operational_points * _WHOLE_SHARE
    ):
        return
    found = findings.counts()
    if found.errors or found.warnings or not strict:
        _report(DATASET, "a partial update, which withdraws no point or section that it lacks", findings)


def _report(kind: FileKind, sent_as: str, findings: Findings) -> None:
    rule = WRONG_KIND if findings.counts().errors else DOUBTFUL_KIND
    findings.add(rule, Occurrence(value=kind.name), words=kind.words, sent_as=sent_as, advice=kind.advice)
