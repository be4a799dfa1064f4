"""Runs work in a thread that stops when its request is cancelled."""

import asyncio
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_CANCELLED = ContextVar[threading.Event | None]("cancelled", default=None)
_GIVE_WAY = ContextVar[Callable[[], None] | None]("give way", default=None)
_MAX_PAUSE_SECONDS = 0.2
_POLL_SECONDS = 0.002


class _JobCancelledError(Exception):
    pass


async def run_in_thread(
    job: Callable[Arguments, Result], *arguments: Arguments.args, **options: Arguments.kwargs
) -> Result:
    """Like `asyncio.to_thread`, but a cancelled job ends at its next `checkpoint`, and is waited for.

    Otherwise a client could leave, get its slot back, and start one thread after another.
    """
    cancelled = threading.Event()

    def run() -> Result:
        _CANCELLED.set(cancelled)
        return job(*arguments, **options)

    return await run_to_end(asyncio.create_task(asyncio.to_thread(run)), cancelled.set)


async def run_to_end(task: asyncio.Future[Result], on_cancel: Callable[[], None] = lambda: None) -> Result:
    """Return the task's result. If the caller is cancelled, the task is not, and the caller waits for its end."""
    try:
        await asyncio.wait([task])
    except asyncio.CancelledError:
        on_cancel()
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        await asyncio.wait([task])
        raise
    return task.result()


def checkpoint() -> None:
    """End the job of `run_in_thread` here if it has been cancelled. Elsewhere, do nothing."""
    if (cancelled := _CANCELLED.get()) and cancelled.is_set():
        raise _JobCancelledError
    if cancelled and (give_way := _GIVE_WAY.get()):
        give_way()


def pause_threads_while(others_run: Callable[[], bool]) -> None:
    """Make this task's jobs pause at their checkpoints while others run, for at most half of their time.

    Threads share one interpreter, so a long job would otherwise halve the speed of every short one.
    """
    credit, last = 0.0, time.monotonic()

    def give_way() -> None:
        nonlocal credit, last
        now = time.monotonic()
        credit, last = min(credit + now - last, _MAX_PAUSE_SECONDS), now
        if others_run():
            while credit > last - now and others_run():
                time.sleep(_POLL_SECONDS)
                last = time.monotonic()
            credit -= last - now

    _GIVE_WAY.set(give_way)
