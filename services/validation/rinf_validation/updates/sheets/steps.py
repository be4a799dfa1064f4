"""Turns the steps that were read from a sheet into plain ones, each just before it is applied."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.findings import Occurrence
from rinf_contracts.updates import Change, Effective
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.formats.updates.source import ChangeStep, Listing, ParsedUpdate, XmlFragment
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.update import COLUMN_IGNORED, UpdateError
from rinf_validation.updates.editing.changes import named_element
from rinf_validation.updates.editing.periods import ALWAYS
from rinf_validation.updates.editing.windows import shared_days, window_of, window_of_step
from rinf_validation.updates.sheets.cell_values import with_lost_zeros
from rinf_validation.updates.sheets.listed_values import changes_to, period_meant, validity_change
from rinf_validation.updates.sheets.stored_ids import with_stored_ids


def plain_steps(
    copy: WorkingCopy, update: ParsedUpdate, findings: Findings
) -> Iterator[ChangeStep | XmlFragment]:
    """Yield the update's steps, and report those of a sheet that cannot be made plain."""
    if not update.is_sheet:
        yield from update.steps
        return
    for heading in update.ignored_columns:
        findings.add(COLUMN_IGNORED, Occurrence(value=heading))
    for step in update.steps:
        assert isinstance(step, ChangeStep)
        with _reported(findings, step.change, step.line):
            step = step._replace(change=with_stored_ids(copy, step.change))
            if step.listing:
                yield from _listed_steps(copy, step, step.listing, update.terms, findings)
            else:
                yield step._replace(change=_with_company_code(step.change))


def _listed_steps(
    copy: WorkingCopy, step: ChangeStep, listing: Listing, terms: Effective, findings: Findings
) -> Iterator[ChangeStep]:
    key, change = copy.find(*named_element(step.change)), step.change
    period = period_meant(copy[key], listing)
    if period is None:
        yield ChangeStep(validity_change(change, listing), step.line)
    elif period != ALWAYS:
        days = shared_days(period, window_of(change))
        first, last = (day if date.min < day < date.max else None for day in days)
        change = change.model_copy(update={"effective_from": first, "effective_until": last})
        step = step._replace(change=change, from_template=True)
    window = window_of_step(step, terms)
    for number, cells in listing.values.items():
        change, line = step.change.model_copy(update={"parameter": number}), min(cells.values())
        with _reported(findings, change, line):
            for each in changes_to(copy[key], change, cells, window):
                yield step._replace(change=each, line=line, listing=None)


def _with_company_code(change: Change) -> Change:
    parameters = load_catalogue().find(change.parameter or "")
    if not parameters or not isinstance(change.value, str):
        return change
    return change.model_copy(update={"value": with_lost_zeros(parameters[0], change.value)})


@contextmanager
def _reported(findings: Findings, change: Change, line: int | None) -> Iterator[None]:
    try:
        yield
    except UpdateError as error:
        occurrence = Occurrence(label_of(*named_element(change)), change.parameter or None, line=line)
        findings.add(error.rule, occurrence, cause=str(error))
