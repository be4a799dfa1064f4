"""Waiting on a condition with a deadline."""

import asyncio
import inspect
import time
from collections.abc import Awaitable, Callable
from typing import TypeVar, cast

T = TypeVar("T")

_INTERVAL = 0.05


def wait_until(condition: Callable[[], T | None], timeout: float = 60, *, what: str = "") -> T:
    """The condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        _give_up_after(deadline, timeout, what or repr(condition))
        time.sleep(_INTERVAL)
    return value


async def async_wait_until(
    condition: Callable[[], Awaitable[T | None] | T | None], timeout: float = 60, *, what: str = ""
) -> T:
    """The condition's first true value. The condition may be a plain function or a coroutine function."""
    deadline = time.monotonic() + timeout
    while True:
        result = condition()
        if value := (await result if inspect.isawaitable(result) else result):
            return cast("T", value)
        _give_up_after(deadline, timeout, what or repr(condition))
        await asyncio.sleep(_INTERVAL)


def _give_up_after(deadline: float, timeout: float, what: str) -> None:
    if time.monotonic() > deadline:
        raise AssertionError(f"Waited {timeout} s in vain for {what}")
