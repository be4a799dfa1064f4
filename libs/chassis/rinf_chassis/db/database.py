"""A service's own PostgreSQL schema: migrated at the start, reached through a pool."""

import asyncio
import logging
import re
from collections.abc import AsyncIterator
from contextlib import AbstractContextManager, asynccontextmanager
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import asyncpg
import msgspec
from asyncpg.pool import PoolConnectionProxy

from rinf_chassis.db.batcher import Batcher
from rinf_chassis.db.connection import connect
from rinf_chassis.db.migrator import SchemaNotReadyError, migrate
from rinf_chassis.db.notifications import NotificationListener, Watch
from rinf_chassis.db.url import DatabaseSettingError
from rinf_chassis.retries import backoff_delays
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.sql_spans import QUERY_SPANS

logger = logging.getLogger(__name__)

if TYPE_CHECKING:
    Connection: TypeAlias = asyncpg.Connection[asyncpg.Record] | PoolConnectionProxy[asyncpg.Record]
else:
    Connection = asyncpg.Connection | PoolConnectionProxy  # Generic only in the stubs.

Row: TypeAlias = tuple[Any, ...]

DATABASE_ERRORS = (OSError, asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)
"""Every error that a statement can raise. The last comes when the server dies between two of its messages."""

_CHASSIS_MIGRATIONS = files("rinf_chassis") / "db" / "migrations"
_JSONB_VERSION = b"\x01"
_TRANSIENT_ERRORS = (
    OSError,
    asyncpg.PostgresConnectionError,
    asyncpg.OperatorInterventionError,
    asyncpg.InsufficientResourcesError,  # Too many connections, or a full disk.
    # What the client raises when the server dies in the middle of a migration.
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)


@dataclass(frozen=True)
class Schema:
    name: str
    migrations: Traversable

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z_][a-z0-9_]{0,62}", self.name):
            raise ValueError(f"A schema name is a lower-case SQL identifier, not {self.name!r}")


class Database:
    """Entering waits for PostgreSQL and migrates. SQL names no schema: the search path chooses it."""

    pool: "asyncpg.Pool[asyncpg.Record]"

    def __init__(
        self, settings: Settings, schema: Schema, *, durable: bool = True, by_key: bool = False
    ) -> None:
        """Set `by_key` for a consumer that finds every row by an index: its statements are then planned once."""
        self.schema = schema
        self._url = settings.database_url.get_secret_value()
        self._notifications = NotificationListener(self._url)
        self._batchers: dict[str, Batcher[tuple[object, ...], list[Row]]] = {}
        self._server_settings = {
            "search_path": f'"{schema.name}", public',
            "jit": "off",  # Compiling takes longer than any statement here.
            "application_name": f"rinf {schema.name}",
        }
        if by_key:
            # Planning takes longer than such a statement. A plan made while a table is empty must not scan it.
            self._server_settings |= {"plan_cache_mode": "force_generic_plan", "enable_seqscan": "off"}
        if not durable:
            self._server_settings["synchronous_commit"] = "off"

    async def __aenter__(self) -> Self:
        for pause in backoff_delays(longest=2.0):
            try:
                await self._open()
                break
            except DatabaseSettingError:
                raise
            except (SchemaNotReadyError, *_TRANSIENT_ERRORS) as error:
                logger.warning("Waiting for PostgreSQL: %r", error)
                await asyncio.sleep(pause)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._notifications.close()
        try:
            await asyncio.wait_for(self.pool.close(), timeout=1.0)
        except _TRANSIENT_ERRORS:
            self.pool.terminate()

    async def healthy(self) -> bool:
        # Its own connection: a busy pool is healthy, and a frozen server would not give a pooled one back.
        try:
            async with asyncio.timeout(2.0):
                connection = await connect(self._url)
                try:
                    await connection.execute("SELECT")  # A pooler lets clients in while its server is down.
                    await connection.close()
                finally:
                    connection.terminate()
        except DATABASE_ERRORS:
            return False
        return True

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        async with self.pool.acquire() as connection, connection.transaction():
            yield connection

    def watch(self, channel: str, key: str) -> AbstractContextManager[Watch]:
        """Watch for `pg_notify(channel, key)`. Enter this before reading the state that you wait on."""
        return self._notifications.watch(channel, key)

    async def look_up(self, query: str, *arguments: object) -> list[Row]:
        """Run a quick SELECT, batched with concurrent calls of the same query. It sees all commits before the call."""
        if query not in self._batchers:
            self._batchers[query] = Batcher(partial(self._look_up_batch, query))
        try:
            return await self._batchers[query](arguments)
        except (asyncpg.DataError, ValueError):  # Perhaps caused by another caller's arguments.
            return [tuple(row) for row in await self.pool.fetch(query, *arguments)]

    async def _look_up_batch(self, query: str, callers: list[tuple[object, ...]]) -> list[list[Row]]:
        found: list[list[Row]] = [[] for _ in callers]
        numbered = f"SELECT *, ${len(callers[0]) + 1}::integer FROM ({query}) found"
        for row in await self.pool.fetchmany(
            numbered, [(*own, number) for number, own in enumerate(callers)]
        ):
            found[row[-1]].append(row[:-1])
        return found

    async def _open(self) -> None:
        connection = await connect(self._url, settings=self._server_settings)
        try:
            folders = {"chassis": _CHASSIS_MIGRATIONS, "service": self.schema.migrations}
            await migrate(connection, self.schema.name, folders)
        finally:
            await connection.close(timeout=1.0)
        self.pool = await asyncpg.create_pool(
            self._url,
            min_size=1,
            max_size=10,
            connect=partial(_connect, settings=self._server_settings),
            init=_set_up,
            reset=_skip_reset,
        )


async def _connect(url: str, **options: Any) -> "asyncpg.Connection[asyncpg.Record]":
    """Connect. An unknown or unreachable host raises `ConnectionError`, to set it apart from a disk's errors."""
    try:
        return await connect(url, **options)
    except OSError as error:
        raise ConnectionError(f"Cannot connect to PostgreSQL: {error!r}") from error


async def _set_up(connection: Connection) -> None:
    connection.add_query_logger(QUERY_SPANS)
    # Binary codecs, because COPY takes no other format. Pass JSON that is already encoded as `msgspec.Raw`.
    await connection.set_type_codec(
        "json", schema="pg_catalog", format="binary", encoder=msgspec.json.encode, decoder=msgspec.json.decode
    )
    await connection.set_type_codec(
        "jsonb",
        schema="pg_catalog",
        format="binary",
        encoder=lambda value: _JSONB_VERSION + msgspec.json.encode(value),
        decoder=lambda stored: msgspec.json.decode(memoryview(stored)[1:]),
    )


async def _skip_reset(_: Connection) -> None:
    """Skip the reset, to save a round trip on every release. So use only SET LOCAL and transaction-level locks."""
