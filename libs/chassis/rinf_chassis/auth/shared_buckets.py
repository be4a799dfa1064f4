"""Token buckets that count for the whole register, across services and their instances."""

import asyncio
import contextvars
import logging
from collections import Counter
from collections.abc import Hashable

from starlette.requests import Request

from rinf_chassis.auth.credentials import hash_token
from rinf_chassis.db.database import DATABASE_ERRORS, Database
from rinf_chassis.http.token_buckets import TokenBuckets

_logger = logging.getLogger(__name__)
_SYNC_SECONDS = 0.5
_TIMEOUT_SECONDS = 10


class SharedBuckets:
    """Decides in memory, so no request waits for the database, and adds to the count in PostgreSQL in the background.

    What the instances let through before they hear of each other becomes a debt, which the client then waits off.
    While the database is unreachable, each instance counts for itself.
    """

    def __init__(self, name: str, limit: int, seconds: float) -> None:
        """Instances share the buckets of the same `name`."""
        self.limit = limit
        self._name = name
        self._seconds_per_token = seconds / limit
        self._local = TokenBuckets(limit, seconds)
        self._unreported: Counter[Hashable] = Counter()
        self._task: asyncio.Task[None] | None = None
        self._is_failing = False

    def take(self, request: Request, key: str | bytes) -> float:
        """Take a token and return 0, or return the seconds until one is available."""
        wait = self._local.take(key)
        if not wait and (database := getattr(request.app.state, "database", None)):
            self._unreported[key] += 1
            if self._task is None or self._task.done():
                # An empty context keeps the statement out of this request's trace.
                self._task = asyncio.create_task(self._sync(database), context=contextvars.Context())
        return wait

    async def _sync(self, database: Database) -> None:
        while self._unreported:
            await asyncio.sleep(_SYNC_SECONDS)
            # A failed report is dropped: a client that kept to its limit must not owe a whole outage at once.
            taken, self._unreported = self._unreported, Counter()
            try:
                async with asyncio.timeout(_TIMEOUT_SECONDS):
                    await self._report(database, taken)
            except DATABASE_ERRORS as error:
                if not self._is_failing:
                    _logger.warning("This instance counts %s for itself for now: %r", self._name, error)
                self._is_failing = True
            else:
                self._is_failing = False

    async def _report(self, database: Database, taken: Counter[Hashable]) -> None:
        keys = {hash_token(f"{self._name} {key!r}"): key for key in taken}
        owed = [taken[key] * self._seconds_per_token for key in keys.values()]
        rows = await database.pool.fetch("SELECT * FROM ingest.take_tokens($1, $2)", list(keys), owed)
        for key_hash, seconds_until_full in rows:
            key = keys[key_hash]
            in_use = seconds_until_full / self._seconds_per_token + self._unreported[key]
            self._local.lower(key, self.limit - in_use)
