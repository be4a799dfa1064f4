"""Counts in the database how often the service has died during a job, since no process survives to tell."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID, uuid4

from rinf_chassis.db.database import DATABASE_ERRORS, Database

_logger = logging.getLogger(__name__)

_BEGIN = """
    INSERT INTO attempts VALUES ($1, $2, 0)
    ON CONFLICT (submission) DO UPDATE
    SET process = $2, deaths = attempts.deaths + (attempts.process <> $2)::integer
"""
_DEATHS = "SELECT deaths + (process <> $2)::integer FROM attempts WHERE submission = $1"


class Attempts:
    """A job has a row while it runs. A row of another process means that the process died meanwhile."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._process = uuid4()

    async def deaths(self, submission: UUID) -> int:
        return await self._database.pool.fetchval(_DEATHS, submission, self._process) or 0

    @asynccontextmanager
    async def attempt(self, submission: UUID) -> AsyncIterator[None]:
        """Mark a job as running. Any end but the death of the service resets its count."""
        await self._database.pool.execute(_BEGIN, submission, self._process)
        try:
            yield
        finally:
            await self._reset(submission)

    async def _reset(self, submission: UUID) -> None:
        try:
            async with asyncio.timeout(2):  # A frozen server must not hold up the service's shutdown.
                await self._database.pool.execute("DELETE FROM attempts WHERE submission = $1", submission)
        except DATABASE_ERRORS as error:
            _logger.warning("The attempts at submission %s stay on record: %r", submission, error)
