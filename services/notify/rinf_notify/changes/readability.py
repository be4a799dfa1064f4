"""Holds an alert back until readers can see what it tells of, but not for long."""

from contextlib import suppress
from time import monotonic

import asyncpg

from rinf_chassis.database import Database
from rinf_chassis.notifications import DECIDED
from rinf_contracts.events import Decision

_PATIENCE_SECONDS = 5.0
_IN_AN_OUTAGE_SECONDS = 0.25
_BYTES_PER_SECOND = 2_000_000


class Readability:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._behind: set[str] = set()
        """The datasets whose last decision was waited for in vain. Their backlog must not wait again and again."""

    async def wait_for(self, decision: Decision) -> None:
        submission = decision.submission
        patience = _IN_AN_OUTAGE_SECONDS if submission.dataset in self._behind else _PATIENCE_SECONDS
        deadline = monotonic() + patience + decision.parcel.size / _BYTES_PER_SECOND
        with self._database.watch(DECIDED, str(submission.id)) as watch:
            while not await self._is_readable(decision):
                if not await watch.wait(deadline - monotonic()):
                    self._behind.add(submission.dataset)
                    return
        self._behind.discard(submission.dataset)

    async def _is_readable(self, decision: Decision) -> bool:
        # The projection may never have started, or be locked for a rebuild.
        with suppress(asyncpg.UndefinedTableError, TimeoutError):
            query = "SELECT true FROM projection.readable_decisions WHERE submission = $1"
            return bool(
                await self._database.pool.fetchval(query, decision.submission.id, timeout=_PATIENCE_SECONDS)
            )
        return False
