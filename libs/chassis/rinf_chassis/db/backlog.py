"""Counts the rows that wait in a queue table, for metrics and status."""

import asyncio

from rinf_chassis.db.database import DATABASE_ERRORS, Database

_TIMEOUT_SECONDS = 2.0


class Backlog:
    """A count of waiting rows. It is None unless the process has set `database` and the query succeeds."""

    def __init__(self, name: str, description: str, statement: str) -> None:
        self.name, self.description, self._statement = name, description, statement
        self.database: Database | None = None

    async def count(self) -> int | None:
        if self.database is None:
            return None
        # Not a time-out, which would wait for a frozen server to confirm the cancellation.
        counting = asyncio.create_task(self._count(self.database))
        await asyncio.wait([counting], timeout=_TIMEOUT_SECONDS)
        return None if counting.cancel() else counting.result()

    async def _count(self, database: Database) -> int | None:
        try:
            return int(await database.pool.fetchval(self._statement))
        except DATABASE_ERRORS:
            return None


OUTBOX_PENDING = Backlog(
    "rinf_outbox_pending", "Events that wait to be written to Kafka.", "SELECT count(*) FROM log_outbox"
)
DELIVERIES_FAILED = Backlog(
    "rinf_deliveries_failed",
    "Deliveries that were given up.",
    "SELECT count(*) FROM deliveries WHERE status = 'failed'",
)
