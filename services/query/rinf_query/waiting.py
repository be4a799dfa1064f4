"""Waits for a consumer to store something, without polling."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from rinf_chassis.database import Database

Found = TypeVar("Found")


async def when_stored(
    database: Database, channel: str, key: str, read: Callable[[], Awaitable[Found | None]], *, seconds: float
) -> Found | None:
    """What `read` finds, now or after a notification. None once the time is up."""
    clock = asyncio.get_running_loop().time
    deadline = clock() + seconds
    with database.watch(channel, key) as watch:
        while (found := await read()) is None and (left := deadline - clock()) > 0:
            await watch.wait(left)
    return found
