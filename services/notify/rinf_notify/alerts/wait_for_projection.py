"""Delays an alert for a few seconds at most, until the projection has stored what it reports."""

import asyncio
from contextlib import suppress
from time import monotonic
from uuid import UUID

import asyncpg

from rinf_chassis.db.database import Database
from rinf_chassis.db.notifications import DECIDED
from rinf_contracts.events import Decision, LayoutDecided
from rinf_contracts.restriction_requests import RestrictionRequest

_TIMEOUT_SECONDS = 5.0
_OUTAGE_TIMEOUT_SECONDS = 0.25
_BYTES_PER_SECOND = 2_000_000


class ProjectionWaiter:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._behind: set[str] = set()
        """The datasets whose last wait timed out. They get a short timeout, so that a backlog drains quickly."""

    async def wait_for(self, decision: Decision | LayoutDecided) -> None:
        query = "SELECT true FROM projection.readable_decisions WHERE submission = $1"
        await self._wait(decision.submission.dataset, decision.submission.id, query, decision.parcel.size)

    async def wait_for_restriction(self, request: RestrictionRequest) -> None:
        query = "SELECT true FROM projection.readable_restriction_decisions WHERE request = $1"
        await self._wait(request.dataset, request.id, query)

    async def _wait(self, dataset: str, id: UUID, query: str, size: int = 0) -> None:
        timeout = _OUTAGE_TIMEOUT_SECONDS if dataset in self._behind else _TIMEOUT_SECONDS
        deadline = monotonic() + timeout + size / _BYTES_PER_SECOND
        with self._database.watch(DECIDED, str(id)) as watch:
            while not await self._is_readable(query, id):
                if not await watch.wait(deadline - monotonic()):
                    self._behind.add(dataset)
                    return
        self._behind.discard(dataset)

    async def _is_readable(self, query: str, id: UUID) -> bool:
        # The projection may never have started, or be locked for a rebuild.
        with suppress(asyncpg.UndefinedTableError, TimeoutError):
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                return bool(await self._database.look_up(query, id))
        return False
