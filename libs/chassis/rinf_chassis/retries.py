"""Retries with back-off for transient errors, and cancellation of the tasks that retry."""

import asyncio
import logging
import random
from collections.abc import Awaitable, Callable, Iterable, Iterator
from typing import TypeVar

logger = logging.getLogger(__name__)

Result = TypeVar("Result")


def backoff_delays(*, first: float = 0.05, longest: float = 5.0) -> Iterator[float]:
    """Yield delays in seconds that double up to a cap, with jitter so that instances drift apart."""
    pause = first
    while True:
        yield pause * random.uniform(0.75, 1.0)
        pause = min(pause * 2, longest)


async def retry_with_backoff(
    attempt: Callable[[], Awaitable[Result]],
    *,
    what: str,
    on_failure: Callable[[BaseException], Awaitable[None]] | None = None,
) -> Result:
    """Repeat the attempt for as long as it raises. Only cancelling the caller gives up."""
    delays = backoff_delays()
    failures = 0
    while True:
        try:
            return await attempt()
        except (Exception, asyncio.CancelledError) as error:
            # An attempt also ends in CancelledError when something that it awaited was cancelled.
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError from error
            failures += 1
            logger.warning("%s failed (attempt %d): %r", what, failures, error, exc_info=failures == 1)
            if on_failure:
                await on_failure(error)
        await asyncio.sleep(next(delays))


async def cancel_tasks(tasks: Iterable[asyncio.Task[None] | None], *, timeout: float = 0.5) -> None:
    """Cancel the tasks and wait at most `timeout` seconds: their clean-up may need a server that is gone."""
    if running := [task for task in tasks if task is not None and task.cancel()]:
        await asyncio.wait(running, timeout=timeout)
