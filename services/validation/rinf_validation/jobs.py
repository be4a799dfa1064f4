"""The work that runs in a worker process: from a submission's bytes to its outcome."""

import gc
import logging
from tempfile import SpooledTemporaryFile

from rinf_contracts.events import SubmissionOptions, SubmissionReceived
from rinf_contracts.findings import Occurrence
from rinf_contracts.parcels import unpack
from rinf_validation.deciding.dataset import Published, draft_dataset
from rinf_validation.deciding.outcome import Draft, Outcome, conclude
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.submission import NOT_PROCESSED

_logger = logging.getLogger(__name__)
_IN_MEMORY_BYTES = 8 * 1024 * 1024


def decide_dataset(received: SubmissionReceived, chunks: list[bytes], published: Published) -> Outcome:
    options = received.submission.options
    gc.disable()  # Reading makes millions of objects and next to no cycles: looking for them costs a tenth.
    try:
        with SpooledTemporaryFile(_IN_MEMORY_BYTES) as file:
            for block in unpack(received.parcel, chunks):
                file.write(block)
            return conclude(draft_dataset(file, published, options), options)
    except OSError:
        raise  # A full disk passes, so the submission is tried again.
    except Exception as error:
        # Anything else would fail the same way each time, and block the dataset for good.
        _logger.exception("Submission %s could not be processed", received.submission.id)
        return give_up(type(error).__name__)
    finally:
        gc.enable()


def give_up(cause: str) -> Outcome:
    findings = Findings()
    findings.add(NOT_PROCESSED, Occurrence(), cause=cause)
    return conclude(Draft(findings), SubmissionOptions())
