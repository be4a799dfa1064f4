"""The work that needs no server. When it is large, it runs in a worker process."""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, TypeVar

from rinf_contracts.events import SubmissionOptions, SubmissionReceived
from rinf_contracts.findings import Occurrence
from rinf_contracts.parcels import unpack
from rinf_validation.datasets.decision import Published, draft_dataset
from rinf_validation.datasets.outcome import Draft, Outcome, conclude
from rinf_validation.formats.source import Unreadable
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.updates.source import ReadUpdate
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.submission import NOT_PROCESSED, unreadable_findings
from rinf_validation.rules.update import IMPOSSIBLE_CHANGE
from rinf_validation.updates.decision import Surroundings, draft_update

Result = TypeVar("Result")

_logger = logging.getLogger(__name__)
_IN_MEMORY_BYTES = 8 * 1024 * 1024


def guarded(job: Callable[[], Result]) -> Result | Outcome:
    """A job's result, or a rejection if it crashes: it would do so each time, and block its dataset for good."""
    gc.disable()  # Reading makes millions of objects and next to no cycles: looking for them costs a tenth.
    try:
        return job()
    except OSError:
        raise  # A full disk passes, so the submission is tried again.
    except Exception as error:
        _logger.exception("A submission could not be processed")
        return rejection(NOT_PROCESSED, type(error).__name__)
    finally:
        gc.enable()


def decide_dataset(received: SubmissionReceived, chunks: list[bytes], published: Published) -> Outcome:
    options = received.submission.options
    with _file(received, chunks) as file:
        return conclude(draft_dataset(file, published, options), options)


def read_submitted_update(received: SubmissionReceived, chunks: list[bytes]) -> ReadUpdate | Outcome:
    """Terms in the request's query win over those in the file."""
    try:
        with _file(received, chunks) as file:
            update = read_update(file)
    except Unreadable as error:
        return conclude(Draft(unreadable_findings(error)), SubmissionOptions())
    if given := received.submission.terms:
        update.terms = update.terms.model_copy(update=given.model_dump(exclude_none=True))
    first, last = update.terms.effective_from, update.terms.effective_until
    if first and last and last < first:
        return rejection(
            IMPOSSIBLE_CHANGE, "effective_until lies before effective_from. Correct one of them."
        )
    if update.revert and (first or last):
        return rejection(
            IMPOSSIBLE_CHANGE, "A revert undoes an update on all its days. Send no effective dates."
        )
    return update


def decide_update(update: ReadUpdate, surroundings: Surroundings, options: SubmissionOptions) -> Outcome:
    outcome = conclude(draft_update(update, surroundings), options)
    return replace(outcome, comment=update.terms.comment, reverts=update.revert)


def rejection(rule: Rule, cause: str) -> Outcome:
    findings = Findings()
    findings.add(rule, Occurrence(), cause=cause)
    return conclude(Draft(findings), SubmissionOptions())


@contextmanager
def _file(received: SubmissionReceived, chunks: list[bytes]) -> Iterator[IO[bytes]]:
    with SpooledTemporaryFile(_IN_MEMORY_BYTES) as file:
        for block in unpack(received.parcel, chunks):
            file.write(block)
        yield file
