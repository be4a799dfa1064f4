"""Checks a file as an empty register would, and prints the outcome."""

import io
import json
from datetime import UTC, datetime
from pathlib import Path

import typer

from rinf_cli import terminal
from rinf_compatibility.harms import ranked
from rinf_contracts.events import SubmissionOptions, SubmissionRejected
from rinf_contracts.findings import FindingGroup
from rinf_query.api.datasets.quality.report import rule_counts
from rinf_query.api.datasets.quality.report_builder import QualityReportBuilder
from rinf_query.tables.submissions.findings import findings_table, summary_of
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat, write_table
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.datasets.outcome import Draft


def validate_file(
    file: Path, *, strict: bool, as_json: bool, with_quality: bool, findings_file: Path | None
) -> bool:
    """Print the file's findings, and return whether it can be published."""
    format = _table_format(findings_file, file) if findings_file else None
    options = SubmissionOptions(dry_run=True, strict=strict)
    survey = QualityReportBuilder(datetime.now(UTC).date()) if with_quality else None
    draft = _draft(file, options, survey)
    publishable = draft.decision(options) is not SubmissionRejected
    if findings_file and format:
        _save(draft.findings.groups(), findings_file, format)
    if as_json:
        _print_json(draft, survey, publishable)
    else:
        _print_text(file, draft, publishable)
    return publishable


def _table_format(path: Path, dataset: Path) -> TableFormat:
    if path.resolve() == dataset.resolve():
        terminal.fail("--findings names the file that is checked. Choose another name.", code=2)
    formats = {f".{format}": format for format in MEDIA_TYPES}
    if path.suffix.lower() not in formats:
        terminal.fail(f"--findings writes CSV or XLSX. End the name {path.name} with .csv or .xlsx.", code=2)
    return formats[path.suffix.lower()]


def _draft(file: Path, options: SubmissionOptions, survey: QualityReportBuilder | None) -> Draft:
    try:
        with file.open("rb") as opened:
            source = opened if opened.seekable() else io.BytesIO(opened.read())
            return draft_dataset(source, None, options, observe=survey.add_element if survey else None)
    except OSError as error:
        terminal.fail(f"Cannot read {file}: {error.strerror or error}.", code=2)


def _save(groups: list[FindingGroup], path: Path, format: TableFormat) -> None:
    try:
        with path.open("wb") as output:
            output.writelines(write_table(findings_table(groups), format))
    except OSError as error:
        terminal.fail(f"Cannot write {path}: {error.strerror or error}.", code=2)


def _print_json(draft: Draft, survey: QualityReportBuilder | None, publishable: bool) -> None:
    groups = ranked(draft.findings.groups())
    findings = [each.model_dump(mode="json") for each in rule_counts(groups)]
    result = {
        "status": "checked" if publishable else "rejected",
        "publishable": publishable,
        "counts": draft.counts.model_dump() if draft.counts else None,
        "findings": draft.findings.counts().model_dump(),
        "finding_groups": [summary_of(group).model_dump(mode="json") for group in groups],
        "quality": {**survey.report().model_dump(mode="json"), "findings": findings}
        if survey and draft.counts
        else None,
    }
    typer.echo(json.dumps(result, indent=2))


def _print_text(file: Path, draft: Draft, publishable: bool) -> None:
    found, groups = draft.findings.counts(), ranked(draft.findings.groups())
    verdict = "can be published" if publishable else "cannot be published"
    if not (publishable or found.errors):
        verdict += " with --strict"
    colour = typer.colors.GREEN if publishable else typer.colors.RED
    typer.secho(f"{terminal.sanitise(file.name)} {verdict}.", fg=colour, bold=True)
    if draft.counts and any(draft.counts.model_dump().values()):
        terminal.print_counts(draft.counts.model_dump())
    typer.echo(f"  Findings: {found.errors:,} errors, {found.warnings:,} warnings")
    summaries = (summary_of(group).model_dump(mode="json") for group in groups)
    terminal.print_findings(summaries, total=len(groups), rest="--findings OUT.xlsx lists them all.")
