"""Runs heavy work in other processes, to keep it off the event loop."""

import asyncio
import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from itertools import chain
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Self, TypeVar

import psutil
from pebble import ProcessExpired, ProcessPool

from rinf_chassis.memory import (
    MemoryBudget,
    MemoryLimitError,
    PreemptedError,
    limit_own_growth,
    resident_bytes,
)

Result = TypeVar("Result")

_SAMPLING_SECONDS = 0.02
_IDLE_BYTES = 128 * 1024 * 1024
# pebble handles SIGTERM by exiting with the signal's number.
_KILLED = (None, -signal.SIGKILL, -signal.SIGTERM, signal.SIGTERM)


class WorkerDiedError(Exception):
    """The process that had the job was killed, or crashed."""

    def __init__(self, exit_code: int | None = None) -> None:
        super().__init__("A worker process died.")
        self.crashed = exit_code not in _KILLED
        """Whether the process failed by itself, as opposed to being killed by another or by the kernel."""


class Workers:
    """Runs jobs in up to `size` processes, started on demand. `preload` names the module of the jobs.

    A process that dies fails its own job only. Cancelling a running job kills its process.

    With a `budget`, which several instances may share, a job that outgrows it raises `MemoryLimitError`. One
    that only lacks room beside older jobs is killed, and run again once they have ended.

    Each process has a pebble pool to itself. The processes of one pool share a lock and a pipe, so one that
    is killed while it unpickles a job or pickles a result would hang the others.
    """

    def __init__(
        self, size: int, *, preload: str, niceness: int = 0, budget: MemoryBudget | None = None
    ) -> None:
        self._arguments = (preload, niceness, budget.limit if budget else None)
        self._budget = budget
        self._slots = asyncio.Semaphore(size)
        self._pools: set[ProcessPool] = set()
        self._idle: list[ProcessPool] = []
        self._exiting: set[asyncio.Future[None]] = set()
        self._closed = False

    async def __aenter__(self) -> Self:
        self._release(await self._acquire())  # Starts a process, so that the first job waits for no imports.
        return self

    async def __aexit__(self, *_: object) -> None:
        self._closed = True
        for pool in list(self._pools):
            self._kill(pool)
        await asyncio.gather(*self._exiting)

    def processor_seconds(self) -> float:
        """Return the processor time that the current processes have used since they started."""
        seconds = 0.0
        for process in chain.from_iterable(map(_processes, self._pools)):
            with suppress(psutil.Error):
                times = psutil.Process(process.pid).cpu_times()
                seconds += times.user + times.system
        return seconds

    async def run(self, job: Callable[[], Result]) -> Result:
        """Return the job's result, or raise its exception, `WorkerDiedError` or `MemoryLimitError`."""
        async with self._slots:
            if self._budget is None:
                return await self._attempt(job)
            with self._budget.allocation() as allocation:
                while True:
                    try:
                        return await self._attempt(job, partial(self._budget.charge, allocation))
                    except PreemptedError:
                        await self._budget.wait_for_older(allocation)
                    except MemoryError as error:
                        raise MemoryLimitError from error

    async def _attempt(
        self, job: Callable[[], Result], charge: Callable[[int], None] | None = None
    ) -> Result:
        pool = await self._acquire()
        result = asyncio.wrap_future(pool.schedule(job))
        try:
            while not (await asyncio.wait([result], timeout=_SAMPLING_SECONDS if charge else 0.5))[0]:
                if not pool.active:  # A pool that has stopped or failed may never settle the future.
                    raise BrokenProcessPool
                if charge:
                    charge(_memory_of(pool))
            return result.result()
        except (ProcessExpired, BrokenProcessPool) as error:
            self._kill(pool)
            raise WorkerDiedError(error.exitcode if isinstance(error, ProcessExpired) else None) from error
        finally:
            if result.cancel() or self._is_bloated(pool):
                self._kill(pool)
            self._release(pool)

    def _is_bloated(self, pool: ProcessPool) -> bool:
        """Return whether a process keeps much memory after its job. No budget covers it while it is idle."""
        return self._budget is not None and _memory_of(pool) > _IDLE_BYTES + self._budget.limit // 16

    async def _acquire(self) -> ProcessPool:
        while self._idle:
            if (pool := self._idle.pop()).active:
                return pool
            self._kill(pool)
        if self._exiting:  # A killed process holds its memory and file locks until it has exited.
            await asyncio.wait(self._exiting)
        if self._closed:
            raise RuntimeError("The workers have been stopped.")
        context = multiprocessing.get_context("spawn")
        pool = ProcessPool(1, initializer=_initialise_worker, initargs=self._arguments, context=context)
        self._pools.add(pool)
        return pool

    def _release(self, pool: ProcessPool) -> None:
        try:
            pool.schedule(int)  # pebble holds the last job and its result in memory until the next one.
            self._idle.append(pool)
        except RuntimeError:  # It has stopped.
            self._kill(pool)

    def _kill(self, pool: ProcessPool) -> None:
        if pool not in self._pools:
            return
        self._pools.remove(pool)
        pool.stop()  # type: ignore[no-untyped-call]
        for process in _processes(pool):
            process.kill()  # pebble's SIGTERM is not heeded within native code.
        self._exiting.add(joined := asyncio.get_running_loop().run_in_executor(None, pool.join))
        joined.add_done_callback(self._exiting.discard)


def _processes(pool: ProcessPool) -> list[BaseProcess]:
    return list(pool._pool_manager.worker_manager.workers.values())


def _memory_of(pool: ProcessPool) -> int:
    return sum(resident_bytes(process.pid) for process in _processes(pool) if process.pid)


def _initialise_worker(preload: str, niceness: int, memory_limit: int | None) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    importlib.import_module(preload)
    os.nice(niceness)
    if memory_limit:
        limit_own_growth(memory_limit)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
