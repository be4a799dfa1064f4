"""Counts the rows that wait in a queue table, for metrics and status."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

from rinf_chassis.db.database import DATABASE_ERRORS, Database

Found = TypeVar("Found")

_TIMEOUT_SECONDS = 2.0


class Backlog:
    """A count of waiting rows. It is None unless the process has set `database` and the query succeeds."""

    def __init__(self, name: str, description: str, statement: str) -> None:
        self.name, self.description, self._statement = name, description, statement
        self.database: Database | None = None

    async def count(self) -> int | None:
        if self.database is None:
            return None
        count: int | None = await read_promptly(self.database.pool.fetchval(self._statement))
        return count


async def read_promptly(reading: Awaitable[Found]) -> Found | None:
    """Return the result of a query for a status or a metric, or None if it fails or is slow."""

    async def read() -> Found | None:
        try:
            return await reading
        except DATABASE_ERRORS:
            return None

    # Not a time-out, which would wait for a frozen server to confirm the cancellation.
    task = asyncio.create_task(read())
    await asyncio.wait([task], timeout=_TIMEOUT_SECONDS)
    return None if task.cancel() else task.result()


OUTBOX_PENDING = Backlog(
    "rinf_outbox_pending", "Events that wait to be written to Kafka.", "SELECT count(*) FROM log_outbox"
)
DELIVERIES_FAILED = Backlog(
    "rinf_deliveries_failed",
    "Deliveries that were given up.",
    "SELECT count(*) FROM deliveries WHERE status = 'failed'",
)
