"""Runs work in a thread that stops when its request is cancelled."""

import asyncio
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_CANCELLED = ContextVar[threading.Event | None]("cancelled", default=None)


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
