"""Waits for a consumer to store something, without polling."""

from collections.abc import Awaitable, Callable
from typing import Annotated, TypeVar

from fastapi import Query

from rinf_chassis.db.database import Database

Found = TypeVar("Found")

MAX_WAIT_SECONDS = 600
DecisionWait = Annotated[
    float,
    Query(
        ge=0,
        description=f"Seconds to wait for the decision, up to {MAX_WAIT_SECONDS}.",
        json_schema_extra={"x-long-wait": True},
    ),
]


async def wait_until_stored(
    database: Database, channel: str, key: str, read: Callable[[], Awaitable[Found | None]], *, seconds: float
) -> Found | None:
    """Return what `read` finds, now or after a notification, or None once the time is up."""
    with database.watch(channel, key) as watch:
        return await watch.wait_for(read, seconds=seconds)
