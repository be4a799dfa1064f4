"""Runs the writer at the lowest priority, and at the normal one when other programs leave it no time."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from pathlib import Path

from rinf_chassis.retries import cancel_tasks
from rinf_chassis.workers import Workers
from rinf_sparql.store import writer_jobs
from rinf_sparql.store.snapshots import Origin

logger = logging.getLogger(__name__)

_POLL_SECONDS = 1.0
_MAX_STARVED_SECONDS = 8.0
_MIN_CPU_SHARE = 0.25
"""With less of one processor than this, the writer is starved. It also bounds the work lost on replacing it."""


class WriterProcess:
    """The writer's process. Time in which `is_register_busy` returns true does not count as starvation."""

    def __init__(
        self, folder: Path, *, low_priority: bool, is_register_busy: Callable[[], Awaitable[bool]]
    ) -> None:
        self._folder, self._low_priority, self._is_register_busy = folder, low_priority, is_register_busy
        self._workers: Workers | None = None

    async def write(self, origin: Origin, ends: Mapping[int, int], *, reset: bool, complete: bool) -> None:
        job = partial(writer_jobs.write, self._folder, origin, ends, reset=reset, complete=complete)
        if not self._low_priority:
            await self._ensure_started().run(partial(job, low_priority=False))
        elif not await self._run_unless_starved(partial(job, low_priority=True)):
            logger.info("Other programs leave the store no processor time, so one batch stops giving way.")
            await self.stop()  # Only a privileged process can raise its priority again.
            await self._ensure_started().run(partial(job, low_priority=False))
            await self.stop()  # The store's own threads would keep the normal priority.

    async def stop(self) -> None:
        workers, self._workers = self._workers, None
        if workers:
            await workers.__aexit__()

    def _ensure_started(self) -> Workers:
        self._workers = self._workers or Workers(1, preload=__package__)
        return self._workers

    async def _run_unless_starved(self, job: Callable[[], None]) -> bool:
        workers = self._ensure_started()
        used_before, waited = workers.processor_seconds(), 0.0
        running = asyncio.create_task(workers.run(job))
        try:
            while not (await asyncio.wait([running], timeout=_POLL_SECONDS))[0]:
                if not await self._is_register_busy():
                    waited += _POLL_SECONDS
                used = workers.processor_seconds() - used_before
                if waited >= _MAX_STARVED_SECONDS and used < waited * _MIN_CPU_SHARE and not running.done():
                    return False
        finally:
            await cancel_tasks([running])
        running.result()
        return True
