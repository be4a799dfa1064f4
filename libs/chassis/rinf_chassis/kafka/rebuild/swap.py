"""Replaces the live schema with its shadow, in one transaction.

Writers are blocked first, so that the shadow can catch up with a log that holds all they did. Readers are blocked
only for the renaming: PostgreSQL then resolves their statements anew, the prepared ones too.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

import asyncpg

from rinf_chassis.db.database import Connection
from rinf_chassis.db.migrator import LOCK_MIGRATIONS
from rinf_chassis.db.notifications import SCHEMA_REPLACED
from rinf_chassis.db.roles.privileges import apply_grants

# Less than PostgreSQL's deadlock_timeout, so that in a deadlock the swap fails and never a reader.
_LOCK_TIMEOUT = "700ms"
_MAX_OUTBOX_CHECKS = 50
_RELAY_TABLES = {"log_outbox", "log_relayed"}
_POSITION_TABLES = ("log_origins", "log_positions", "log_watermarks", "log_chunks", "log_unreadable_records")

_TABLES = "SELECT tablename, format('%I.%I', schemaname, tablename) FROM pg_tables WHERE schemaname = $1"


class RebuildRefusedError(Exception):
    """The rebuild cannot go on. The message names the cause and the fix."""


class SchemaBusyError(Exception):
    """The swap was rolled back, and may succeed in a moment."""


@dataclass(frozen=True)
class SchemaSwap:
    connection: Connection
    live: str
    replying_consumer: str | None = None
    """A consumer that is not replayed, and so keeps its position in its own topic."""
    discard: bool = False
    """The live schema belongs to another log: neither that position nor its outbox counts."""

    @property
    def shadow(self) -> str:
        return f"{self.live}_rebuilding"

    @property
    def _replaced(self) -> str:
        return f"{self.live}_replaced"

    async def has_positions(self) -> bool:
        return {"schema_migrations", "log_relayed", *_POSITION_TABLES} <= (
            await self._tables(self.live)
        ).keys()

    async def drop_leftovers(self) -> None:
        async with self.connection.transaction():
            await self.connection.execute(
                f"""SET LOCAL lock_timeout = '20s';
                DROP SCHEMA IF EXISTS "{self.shadow}", "{self._replaced}" CASCADE"""
            )

    async def grant_shadow(self) -> None:
        """Give the shadow the live schema's owner and grants. Do it early, since a change of owner locks."""
        async with self.connection.transaction():
            await self.connection.execute(LOCK_MIGRATIONS)
            await apply_grants(self.connection, self.shadow, replaces=self.live)

    async def analyse_shadow(self) -> None:
        """Run ANALYZE, so that the first readers do not get plans made for empty tables."""
        await self.connection.execute(f"ANALYZE {', '.join((await self._tables(self.shadow)).values())}")

    @asynccontextmanager
    async def block_writers(self) -> AsyncIterator[None]:
        """Block writes to the live schema, and wait until all its effects are on the log."""
        async with self.connection.transaction():
            await self.connection.execute(LOCK_MIGRATIONS)
            tables = await self._tables(self.live)
            await self._lock([tables[name] for name in tables.keys() - _RELAY_TABLES], "EXCLUSIVE")
            if "log_outbox" in tables and not self.discard:
                await self._wait_for_outbox()
            yield

    async def exchange(self) -> None:
        await self.grant_shadow()  # The roles may have been created meanwhile.
        tables = await self._tables(self.live)
        if self.replying_consumer and not self.discard and await self.has_positions():
            for table in _POSITION_TABLES:
                await self.connection.execute(
                    f'INSERT INTO "{self.shadow}".{table} SELECT * FROM "{self.live}".{table} WHERE consumer = $1',
                    self.replying_consumer,
                )
        # Blocked writers may have a lock on the log's tables. They find out by themselves that those are replaced.
        await self._lock([tables[name] for name in tables if not name.startswith("log_")], "ACCESS EXCLUSIVE")
        if await self.connection.fetchval("SELECT true FROM pg_namespace WHERE nspname = $1", self.live):
            await self.connection.execute(f'ALTER SCHEMA "{self.live}" RENAME TO "{self._replaced}"')
        await self.connection.execute(
            f'ALTER SCHEMA "{self.shadow}" RENAME TO "{self.live}"; NOTIFY {SCHEMA_REPLACED}'
        )

    async def _wait_for_outbox(self) -> None:
        for _ in range(_MAX_OUTBOX_CHECKS):
            if not await self.connection.fetchval(f'SELECT EXISTS (SELECT FROM "{self.live}".log_outbox)'):
                return
            await asyncio.sleep(0.03)
        raise SchemaBusyError(
            "its outbox holds events that are not on the log yet. Start its service, and rebuild again."
        )

    async def _lock(self, tables: list[str], mode: str) -> None:
        if not tables:
            return
        try:
            await self.connection.execute(f"SET LOCAL statement_timeout = '{_LOCK_TIMEOUT}'")
            await self.connection.execute(f"LOCK {', '.join(sorted(tables))} IN {mode} MODE")
            await self.connection.execute("SET LOCAL statement_timeout TO DEFAULT")
        except (asyncpg.QueryCanceledError, asyncpg.DeadlockDetectedError) as error:
            raise SchemaBusyError(
                "a long transaction, such as a backup, keeps its tables. Rebuild again when that has ended."
            ) from error

    async def _tables(self, schema: str) -> dict[str, str]:
        """Map each table's name to its quoted, qualified name."""
        return {row[0]: row[1] for row in await self.connection.fetch(_TABLES, schema)}
