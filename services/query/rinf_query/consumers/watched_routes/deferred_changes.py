"""Keeps the changes that the projection is late with, and queues their routes once it has stored them.

A check before that would read the old version, and leave a verdict standing that no longer holds.
"""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Writer
from rinf_chassis.retries import retry_with_backoff
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.undertakings.check_queue import Cause, Mends, enqueue_touched
from rinf_query.tables.waiting import wait_until_stored

_WAIT_SECONDS = 5.0
_POLL_SECONDS = 1.0

_IS_STORED = (
    "SELECT true FROM decisions WHERE id = $1 UNION ALL SELECT true FROM restriction_decisions WHERE id = $1"
)
_OLDEST = "SELECT DISTINCT ON (dataset) decision FROM deferred_changes ORDER BY dataset, number"


@dataclass(frozen=True)
class DeferredChanges:
    projection: Database
    undertakings: Database

    async def wait_for_projection(self, dataset: str, decision: UUID) -> bool:
        """Return whether the decision is stored, after 5 s at most. A dataset that is late gets no wait."""
        if await self.undertakings.look_up(
            "SELECT true FROM deferred_changes WHERE dataset = $1 LIMIT 1", dataset
        ):
            return False
        found = await wait_until_stored(
            self.projection, DECIDED, str(decision), lambda: self._is_stored(decision), seconds=_WAIT_SECONDS
        )
        return bool(found)

    async def add(self, connection: Writer, decision: UUID, points: Sequence[str], cause: Cause) -> None:
        await connection.execute(
            """INSERT INTO deferred_changes (decision, dataset, points, cause) VALUES ($1, $2, $3, $4)
            ON CONFLICT DO NOTHING""",
            decision,
            cause.dataset,
            points,
            cause.model_dump(),
        )

    async def release_forever(self) -> None:
        while True:
            if not await retry_with_backoff(self._release_oldest, what="Queueing the routes of late changes"):
                await asyncio.sleep(_POLL_SECONDS)

    async def _release_oldest(self) -> bool:
        """Release the oldest change of each dataset, if it is stored. Return whether any was."""
        oldest = await self.undertakings.pool.fetch(_OLDEST)
        stored = [decision for (decision,) in oldest if await self._is_stored(decision)]
        for decision in stored:
            async with self.undertakings.transaction() as connection:
                query = "DELETE FROM deferred_changes WHERE decision = $1 RETURNING points, cause"
                for points, cause in await connection.fetch(query, decision):
                    await enqueue_touched(connection, points, Cause.model_validate(cause), (), Mends())
        return bool(stored)

    async def _is_stored(self, decision: UUID) -> bool | None:
        return bool(await self.projection.look_up(_IS_STORED, decision)) or None
