"""Runs a submission's jobs in worker processes, and rejects one that exhausts the memory or keeps killing them."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from functools import partial
from typing import TypeVar
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.memory import MemoryBudget, MemoryLimitError, available_memory
from rinf_chassis.workers import WorkerDiedError, Workers
from rinf_contracts import limits
from rinf_contracts.events import LayoutReceived, SubmissionReceived
from rinf_validation import jobs
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.rules.submission import FILE_OVER_LIMIT, NOT_PROCESSED
from rinf_validation.settings import ValidationSettings
from rinf_validation.workers.attempts import Attempts

Result = TypeVar("Result")

_logger = logging.getLogger(__name__)

_MIB = 1024 * 1024
_SMALL_FILE_BYTES = 256 * 1024
_LARGE_FILE_WORKERS = 2
_MAX_WORKER_CRASHES = 2
_MAX_WORKER_KILLS = 10
"""The kernel kills as an operator does, on a machine that runs out of memory. So kills have a limit too."""
_SERVICE_DEATHS_BEFORE_ISOLATION = 2
_MAX_SERVICE_DEATHS = 8


class JobRunner:
    """Small files have a worker of their own, so that they never queue behind a whole country.

    They cannot exhaust the memory of the service itself, so their attempts are not recorded.
    """

    def __init__(self, attempts: Attempts, memory_bytes: int) -> None:
        self._attempts = attempts
        # The rest is for the service, for idle workers, and for what a job takes between two samples.
        self._budget = MemoryBudget(max(memory_bytes * 3 // 4 - 256 * _MIB, 128 * _MIB))
        self._small_files = Workers(1, preload=jobs.__name__, budget=self._budget)
        self._large_files = Workers(_LARGE_FILE_WORKERS, preload=jobs.__name__, budget=self._budget)
        self._large_slots = asyncio.Semaphore(_LARGE_FILE_WORKERS)
        self._queue = asyncio.Lock()

    @asynccontextmanager
    async def started(self) -> AsyncIterator["JobRunner"]:
        _logger.info("Jobs may use %s of memory", limits.in_words(self._budget.limit))
        async with self._small_files, self._large_files:
            yield self

    async def run(
        self, received: SubmissionReceived | LayoutReceived, job: Callable[[], Result], size: int
    ) -> Result | SubmissionOutcome:
        """Return the result of a job that reads `size` bytes, or the submission's rejection."""
        return await self.run_for(received.submission.id, job, size)

    async def run_for(
        self, submission: UUID, job: Callable[[], Result], size: int
    ) -> Result | SubmissionOutcome:
        if size <= _SMALL_FILE_BYTES:
            return await self._run_in(self._small_files, submission, job)
        deaths = await self._attempts.deaths(submission)
        if deaths >= _MAX_SERVICE_DEATHS:
            _logger.error("The service died %d times over submission %s", deaths, submission)
            return jobs.reject(NOT_PROCESSED, f"the service died {deaths} times, perhaps for lack of memory")
        # A suspect runs alone, so that further deaths are not counted against the file beside it.
        slots = _LARGE_FILE_WORKERS if deaths >= _SERVICE_DEATHS_BEFORE_ISOLATION else 1
        async with AsyncExitStack() as stack:
            async with self._queue:
                for _ in range(slots):
                    await stack.enter_async_context(self._large_slots)
            await stack.enter_async_context(self._attempts.attempt(submission))
            return await self._run_in(self._large_files, submission, job)

    async def _run_in(
        self, workers: Workers, submission: UUID, job: Callable[[], Result]
    ) -> Result | SubmissionOutcome:
        crashes = kills = 0
        while crashes < _MAX_WORKER_CRASHES and kills < _MAX_WORKER_KILLS:
            try:
                return await workers.run(partial(jobs.run_or_reject, job))
            except MemoryLimitError:
                _logger.warning("Submission %s is past the memory limit", submission)
                return jobs.reject(
                    FILE_OVER_LIMIT,
                    f"Checking the file takes more than the limit of {limits.in_words(self._budget.limit)} of "
                    "memory. Split it, or ask the register's operator to give the validation service more.",
                )
            except WorkerDiedError as error:
                _logger.warning("A worker died over submission %s: %s", submission, error.__cause__)
                crashes += error.crashed
                kills += not error.crashed
        if kills < _MAX_WORKER_KILLS:
            return jobs.reject(NOT_PROCESSED, f"its worker crashed {crashes} times")
        return jobs.reject(NOT_PROCESSED, f"its worker was killed {kills} times, perhaps for lack of memory")


def start_runner(database: Database) -> AbstractAsyncContextManager[JobRunner]:
    stated = ValidationSettings().validation_memory_mib
    return JobRunner(Attempts(database), stated * _MIB if stated else available_memory()).started()
