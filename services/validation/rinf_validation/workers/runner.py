"""Runs a submission's jobs in worker processes, and decides what follows when one dies."""

import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import TypeVar

from rinf_chassis.db.database import Database
from rinf_chassis.workers import WorkerDiedError, Workers
from rinf_contracts.events import LayoutReceived, SubmissionReceived
from rinf_validation import jobs
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.rules.submission import NOT_PROCESSED

Result = TypeVar("Result")

_logger = logging.getLogger(__name__)

_SMALL_FILE_BYTES = 256 * 1024
_MAX_WORKER_CRASHES = 5


class JobRunner:
    """Small files have a worker of their own, so that they never queue behind a whole country."""

    def __init__(self, database: Database, small_files: Workers, large_files: Workers) -> None:
        self._database = database
        self._small_files = small_files
        self._large_files = large_files

    async def run(
        self, received: SubmissionReceived | LayoutReceived, job: Callable[[], Result], size: int
    ) -> Result | SubmissionOutcome:
        """Return the result of a job that reads `size` bytes, or the submission's rejection."""
        workers = self._small_files if size <= _SMALL_FILE_BYTES else self._large_files
        for _ in range(_MAX_WORKER_CRASHES):
            try:
                return await workers.run(partial(jobs.run_or_reject, job))
            except WorkerDiedError:
                _logger.warning("A worker died over submission %s", received.submission.id)
        return jobs.reject(
            NOT_PROCESSED, f"its worker died {_MAX_WORKER_CRASHES} times, perhaps for lack of memory"
        )


@asynccontextmanager
async def start_runner(database: Database) -> AsyncIterator[JobRunner]:
    async with (
        Workers(1, preload=jobs.__name__) as small_files,
        Workers(2, preload=jobs.__name__) as large_files,
    ):
        yield JobRunner(database, small_files, large_files)
