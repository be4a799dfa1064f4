"""Reading and deciding, which need no database or Kafka. Large jobs run in a worker process."""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, TypeVar

from rinf_contracts.events import SubmissionOptions, SubmissionPublished, SubmissionReceived
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import Kind, Part
from rinf_contracts.parcels import unpack
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.guards import check_country, check_no_gap
from rinf_validation.datasets.outcome import Draft, SubmissionOutcome, finalise
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.text import preview
from rinf_validation.formats.updates.rdf_update import is_rdf
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.updates.source import ParsedUpdate
from rinf_validation.formats.wrong_kind import error_as_update
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.submission import NOT_PROCESSED, unreadable_findings
from rinf_validation.rules.update import IMPOSSIBLE_CHANGE
from rinf_validation.rules.wrong_kind import check_not_a_dataset
from rinf_validation.updates.decision import UpdateContext, draft_update
from rinf_validation.updates.repeats import drop_repeats
from rinf_validation.updates.standing.choices import Choices
from rinf_validation.updates.standing.effective_periods import effective_periods
from rinf_validation.updates.standing.file_merge import FileMerge
from rinf_validation.updates.standing.scheduled import with_later_updates
from rinf_validation.updates.standing.stale import check_not_stale
from rinf_validation.updates.surroundings import NotLoadedError, Scope

Result = TypeVar("Result")

_logger = logging.getLogger(__name__)
_IN_MEMORY_BYTES = 8 * 1024 * 1024


def run_or_reject(job: Callable[[], Result]) -> Result | SubmissionOutcome:
    """Run a job, and reject the submission if it crashes: retries would crash too, and block the dataset."""
    gc.disable()  # Reading makes millions of objects and next to no cycles: collecting costs 10 %.
    try:
        return job()
    except OSError:
        raise  # A transient error, such as a full disk: the submission is retried.
    except MemoryError:
        raise  # The runner knows the limit, and names it.
    except Exception as error:
        _logger.exception("A submission could not be processed")
        return reject(NOT_PROCESSED, type(error).__name__)
    finally:
        gc.enable()


def decide_dataset(
    received: SubmissionReceived, chunks: list[bytes], published: PublishedState
) -> SubmissionOutcome:
    options = received.submission.options
    choices = Choices.of(received.submission, published.keep_since)
    headers: list[Part] = []

    def note(element: Part) -> None:
        if element.kind is Kind.HEADER:
            headers.append(element)

    published = with_later_updates(published)
    merge = FileMerge(published, choices)
    with _open_upload(received, chunks) as file:
        draft = draft_dataset(file, published, options, observe=note, merge=merge)
    drop_repeats(draft.findings.groups(), merge.in_periods)
    merge.report.add_to(draft, published.answered)
    check_no_gap(published.elements, options, draft.findings)
    check_country(headers, received.submission.country, published.elements, draft.findings)
    if published.base:
        check_not_stale(draft.revisions, published.base, draft.findings)
    terms = received.submission.terms
    return replace(finalise(draft, options), comment=terms.comment if terms else None)


def is_plain_json(received: SubmissionReceived, chunks: list[bytes]) -> bool:
    """Return whether a small update is neither packed nor JSON-LD, either of which may grow a thousandfold."""
    content = b"".join(unpack(received.parcel, chunks))
    return content.startswith(b"{") and not is_rdf(preview(content))


def read_submitted_update(
    received: SubmissionReceived, chunks: list[bytes]
) -> ParsedUpdate | SubmissionOutcome:
    """Parse an update, or return its rejection. Terms in the request's query override the file's."""
    with _open_upload(received, chunks) as file:
        try:
            update = read_update(file)
        except UnreadableError as error:
            return finalise(Draft(unreadable_findings(error_as_update(file, error))), SubmissionOptions())
    if given := received.submission.terms:
        update.terms = update.terms.model_copy(update=given.model_dump(exclude_none=True))
    first, last = update.terms.effective_from, update.terms.effective_until
    if first and last and last < first:
        return reject(IMPOSSIBLE_CHANGE, "effective_until lies before effective_from. Correct one of them.")
    if update.revert and (first or last):
        return reject(
            IMPOSSIBLE_CHANGE, "A revert undoes an update on all its days. Send no effective dates."
        )
    return update


def decide_update(
    update: ParsedUpdate, context: UpdateContext, options: SubmissionOptions
) -> SubmissionOutcome | Scope:
    """Return the decision, or the part of the dataset that must be loaded first."""
    try:
        draft = draft_update(update, context)
    except NotLoadedError as error:
        return error.missing
    check_not_a_dataset(update, context.counts, draft.findings, strict=options.strict)
    outcome = finalise(draft, options)
    periods = effective_periods(update) if outcome.decision is SubmissionPublished else ()
    return replace(outcome, comment=update.terms.comment, reverts=update.revert, effective_periods=periods)


def reject(rule: Rule, cause: str) -> SubmissionOutcome:
    findings = Findings()
    findings.add(rule, Occurrence(), cause=cause)
    return finalise(Draft(findings), SubmissionOptions())


@contextmanager
def _open_upload(received: SubmissionReceived, chunks: list[bytes]) -> Iterator[IO[bytes]]:
    with SpooledTemporaryFile(_IN_MEMORY_BYTES) as file:
        for block in unpack(received.parcel, chunks):
            file.write(block)
        yield file
