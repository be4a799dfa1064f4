"""Runs heavy work in other processes, to keep it off the event loop."""

import asyncio
import importlib
import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import chain
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Self, TypeVar

import psutil
from pebble import ProcessExpired, ProcessPool

Result = TypeVar("Result")


class WorkerDiedError(Exception):
    """The process that had the job was killed, or ran out of memory."""


class Workers:
    """Runs jobs in up to `size` processes, started on demand. `preload` names the module of the jobs.

    A process that dies fails its own job only. Cancelling a running job kills its process.

    Each process has a pebble pool to itself. The processes of one pool share a lock and a pipe, so one that
    is killed while it unpickles a job or pickles a result would hang the others.
    """

    def __init__(self, size: int, *, preload: str, niceness: int = 0) -> None:
        self._arguments = (preload, niceness)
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
        """Return the job's result, or raise its exception or `WorkerDiedError`."""
        async with self._slots:
            pool = await self._acquire()
            result = asyncio.wrap_future(pool.schedule(job))
            try:
                while not (await asyncio.wait([result], timeout=0.5))[0]:
                    if not pool.active:  # A pool that has stopped or failed may never settle the future.
                        raise BrokenProcessPool
                return result.result()
            except (ProcessExpired, BrokenProcessPool) as error:
                self._kill(pool)
                raise WorkerDiedError("A worker process died.") from error
            finally:
                if result.cancel():
                    self._kill(pool)
                self._release(pool)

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


def _initialise_worker(preload: str, niceness: int) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    importlib.import_module(preload)
    os.nice(niceness)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
