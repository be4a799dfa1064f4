"""Runs the writer at the lowest priority, and at the normal one when other programs leave it no time."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from pathlib import Path

from rinf_chassis.retries import cancel
from rinf_chassis.workers import Workers
from rinf_sparql.store import writer_jobs
from rinf_sparql.store.snapshots import Origin

logger = logging.getLogger(__name__)

_LOOK_SECONDS = 1.0
_PATIENCE_SECONDS = 8.0
_LEAST_SHARE = 0.25
"""Of one processor. It also bounds the work that is lost when the writer is replaced."""


class WriterProcess:
    """`is_needed_elsewhere` says whether the register itself wants the processors. Such time is no starving."""

    def __init__(
        self, folder: Path, *, gives_way: bool, is_needed_elsewhere: Callable[[], Awaitable[bool]]
    ) -> None:
        self._folder, self._gives_way, self._is_needed_elsewhere = folder, gives_way, is_needed_elsewhere
        self._workers: Workers | None = None

    async def write(self, origin: Origin, ends: Mapping[int, int], *, afresh: bool, wholly: bool) -> None:
        job = partial(writer_jobs.write, self._folder, origin, ends, afresh=afresh, wholly=wholly)
        if not self._gives_way:
            await self._started().run(partial(job, gives_way=False))
        elif not await self._run_unless_starved(partial(job, gives_way=True)):
            logger.info("Other programs leave the store no processor time, so one batch stops giving way.")
            await self.end()  # Only a privileged process can raise its priority again.
            await self._started().run(partial(job, gives_way=False))
            await self.end()  # The store's own threads would keep the normal priority.

    async def end(self) -> None:
        workers, self._workers = self._workers, None
        if workers:
            await workers.__aexit__()

    def _started(self) -> Workers:
        self._workers = self._workers or Workers(1, preload=__package__)
        return self._workers

    async def _run_unless_starved(self, job: Callable[[], None]) -> bool:
        workers = self._started()
        used_before, waited = workers.processor_seconds(), 0.0
        running = asyncio.create_task(workers.run(job))
        try:
            while not (await asyncio.wait([running], timeout=_LOOK_SECONDS))[0]:
                if not await self._is_needed_elsewhere():
                    waited += _LOOK_SECONDS
                used = workers.processor_seconds() - used_before
                if waited >= _PATIENCE_SECONDS and used < waited * _LEAST_SHARE and not running.done():
                    return False
        finally:
            await cancel([running])
        running.result()
        return True
