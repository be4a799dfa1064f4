"""Processes that keep heavy work off the event loop."""

import asyncio
import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Self, TypeVar

import psutil

Result = TypeVar("Result")


class WorkerDied(Exception):
    """A worker was killed, or ran out of memory, while the job was queued or running."""


class Workers:
    """A pool that replaces its processes when one dies. `preload` names the module of the jobs."""

    def __init__(self, size: int, *, preload: str, niceness: int = 0) -> None:
        self._size = size
        self._arguments = (preload, niceness)
        self._pool = self._new_pool()

    async def __aenter__(self) -> Self:
        self._pool.submit(int)  # Starts one process now, so that the first job does not wait for imports.
        return self

    async def __aexit__(self, *_: object) -> None:
        for process in list(self._pool._processes.values()):
            process.kill()
        # A process of low priority needs its turn even to die.
        await asyncio.to_thread(self._pool.shutdown, cancel_futures=True)

    def processor_seconds(self) -> float:
        """What the present processes have used since they started."""
        seconds = 0.0
        for pid in list(self._pool._processes):
            with suppress(psutil.Error):
                times = psutil.Process(pid).cpu_times()
                seconds += times.user + times.system
        return seconds

    async def run(self, job: Callable[[], Result]) -> Result:
        pool = self._pool
        try:
            return await asyncio.wrap_future(pool.submit(job))
        except BrokenProcessPool as error:
            if pool is self._pool:
                self._pool = self._new_pool()
                pool.shutdown(wait=False)
            raise WorkerDied("A worker process died.") from error

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(
            self._size, multiprocessing.get_context("spawn"), _prepare, self._arguments
        )


def _prepare(preload: str, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    importlib.import_module(preload)
    os.nice(niceness)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
