"""Putting a shadow schema in the place of the live one, in one transaction.

Writers are held first, so that the shadow can reach a log that holds all they did. Readers are held only for
the renaming: PostgreSQL then resolves their statements anew, the prepared ones too.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

import asyncpg

from rinf_chassis.db.database import Connection
from rinf_chassis.db.migrator import LOCK_MIGRATIONS
from rinf_chassis.db.notifications import SCHEMA_REPLACED

# Less than PostgreSQL's deadlock_timeout, so that in a deadlock the swap gives way and never a reader.
_LOCK_PATIENCE = "700ms"
_OUTBOX_LOOKS = 50
_RELAY_TABLES = {"log_outbox", "log_relayed"}
_PLACE_TABLES = ("log_origins", "log_positions", "log_watermarks", "log_chunks", "log_unreadable_records")

_TABLES = "SELECT tablename, format('%I.%I', schemaname, tablename) FROM pg_tables WHERE schemaname = $1"


class RebuildRefused(Exception):
    """Its text names the cause and the mend."""


class Busy(Exception):
    """The swap was rolled back, and may succeed in a moment."""


@dataclass(frozen=True)
class Swap:
    connection: Connection
    live: str
    answering: str | None = None
    """A consumer that is not replayed, and so keeps its place in its own topic."""
    discard: bool = False
    """The live schema belongs to another log: neither that place nor its outbox counts."""

    @property
    def shadow(self) -> str:
        return f"{self.live}_rebuilding"

    @property
    def _replaced(self) -> str:
        return f"{self.live}_replaced"

    async def has_positions(self) -> bool:
        return {"schema_migrations", "log_relayed", *_PLACE_TABLES} <= (await self._tables(self.live)).keys()

    async def drop_leftovers(self) -> None:
        async with self.connection.transaction():
            await self.connection.execute(
                f"""SET LOCAL lock_timeout = '20s';
                DROP SCHEMA IF EXISTS "{self.shadow}", "{self._replaced}" CASCADE"""
            )

    async def analyse_shadow(self) -> None:
        """Or the first readers would get plans made for empty tables."""
        await self.connection.execute(f"ANALYZE {', '.join((await self._tables(self.shadow)).values())}")

    @asynccontextmanager
    async def writers_held(self) -> AsyncIterator[None]:
        """Within this, every effect in the live schema is on the log, and no new one can commit."""
        async with self.connection.transaction():
            await self.connection.execute(LOCK_MIGRATIONS)
            tables = await self._tables(self.live)
            await self._lock([tables[name] for name in tables.keys() - _RELAY_TABLES], "EXCLUSIVE")
            if "log_outbox" in tables and not self.discard:
                await self._wait_for_outbox()
            yield

    async def exchange(self) -> None:
        tables = await self._tables(self.live)
        if self.answering and not self.discard and await self.has_positions():
            for table in _PLACE_TABLES:
                await self.connection.execute(
                    f'INSERT INTO "{self.shadow}".{table} SELECT * FROM "{self.live}".{table} WHERE consumer = $1',
                    self.answering,
                )
        # Held writers may have a lock on the log's tables. They find out by themselves that those are replaced.
        await self._lock([tables[name] for name in tables if not name.startswith("log_")], "ACCESS EXCLUSIVE")
        if await self.connection.fetchval("SELECT true FROM pg_namespace WHERE nspname = $1", self.live):
            await self.connection.execute(f'ALTER SCHEMA "{self.live}" RENAME TO "{self._replaced}"')
        await self.connection.execute(
            f'ALTER SCHEMA "{self.shadow}" RENAME TO "{self.live}"; NOTIFY {SCHEMA_REPLACED}'
        )

    async def _wait_for_outbox(self) -> None:
        for _ in range(_OUTBOX_LOOKS):
            if not await self.connection.fetchval(f'SELECT EXISTS (SELECT FROM "{self.live}".log_outbox)'):
                return
            await asyncio.sleep(0.03)
        raise Busy(
            "its outbox holds events that are not on the log yet. Start its service, and rebuild again."
        )

    async def _lock(self, tables: list[str], mode: str) -> None:
        if not tables:
            return
        try:
            await self.connection.execute(f"SET LOCAL statement_timeout = '{_LOCK_PATIENCE}'")
            await self.connection.execute(f"LOCK {', '.join(sorted(tables))} IN {mode} MODE")
            await self.connection.execute("SET LOCAL statement_timeout TO DEFAULT")
        except (asyncpg.QueryCanceledError, asyncpg.DeadlockDetectedError) as error:
            raise Busy(
                "a long transaction, such as a backup, keeps its tables. Rebuild again when that has ended."
            ) from error

    async def _tables(self, schema: str) -> dict[str, str]:
        """Each table's name, with that name as SQL."""
        return {row[0]: row[1] for row in await self.connection.fetch(_TABLES, schema)}
