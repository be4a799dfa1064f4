"""Applies numbered SQL files, each once, and records them in the schema that they changed."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources.abc import Traversable

import asyncpg

from rinf_chassis.db.roles.privileges import apply_grants
from rinf_chassis.db.url import DatabaseSettingError

logger = logging.getLogger(__name__)

_FILE_NAME = re.compile(r"(\d{4})_\w+\.sql")

# One lock for the whole database: extensions are shared by all schemas.
LOCK_MIGRATIONS = "SELECT pg_advisory_xact_lock(hashtextextended('rinf migrations', 0))"

_CREATE_MIGRATIONS_TABLE = """
    CREATE TABLE IF NOT EXISTS schema_migrations (
        owner      text NOT NULL,
        number     integer NOT NULL,
        name       text NOT NULL,
        applied_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (owner, number)
    )
"""
_RIGHTS = """
    SELECT has_schema_privilege(oid, 'CREATE') AS may_write, has_schema_privilege(oid, 'USAGE') AS may_read
    FROM pg_namespace WHERE nspname = $1
"""
_HAS_MIGRATIONS_TABLE = "SELECT true FROM pg_tables WHERE schemaname = $1 AND tablename = 'schema_migrations'"
_MAY_READ_MIGRATIONS = "SELECT has_table_privilege('schema_migrations', 'SELECT')"


class SchemaNotReadyError(Exception):
    """The account only reads the schema, and the service that owns it has yet to migrate it."""


class SchemaTooNewError(Exception):
    """A newer release has migrated the schema, so this one could damage it."""


@dataclass(frozen=True, order=True)
class Migration:
    number: int
    name: str
    sql: str


def read_migrations(folder: Traversable) -> list[Migration]:
    migrations = []
    for file in folder.iterdir():
        if match := _FILE_NAME.fullmatch(file.name):
            migrations.append(Migration(int(match[1]), file.name, file.read_text(encoding="utf-8")))
        elif file.name.endswith(".sql"):
            raise ValueError(f"The migration {file.name} is not named like 0001_what_it_does.sql")
    migrations.sort()
    if [migration.number for migration in migrations] != list(range(1, len(migrations) + 1)):
        raise ValueError(f"The migrations in {folder} must be numbered from 0001 without gaps or repeats")
    return migrations


async def migrate(
    connection: "asyncpg.Connection[asyncpg.Record]", schema: str, folders: Mapping[str, Traversable]
) -> None:
    """Apply all that is pending in the folders, or nothing. The search path must start at `schema`.

    An account that may only read the schema checks that nothing is pending.
    """
    async with connection.transaction():
        await connection.execute(LOCK_MIGRATIONS)
        # IF NOT EXISTS would demand the right to create schemas even where an operator has made this one.
        if (rights := await connection.fetchrow(_RIGHTS, schema)) is None:
            await _create_schema(connection, schema)
        elif not rights["may_write"]:
            await _require_migrated(connection, schema, folders, may_read=rights["may_read"])
            return
        await connection.execute(_CREATE_MIGRATIONS_TABLE)
        for owner, folder in folders.items():
            await _apply_pending(connection, schema, owner, read_migrations(folder))
        await apply_grants(connection, schema)


async def _create_schema(connection: "asyncpg.Connection[asyncpg.Record]", schema: str) -> None:
    try:
        await connection.execute(f'CREATE SCHEMA "{schema}"')
    except asyncpg.InsufficientPrivilegeError as error:
        raise DatabaseSettingError(
            f"the schema {schema} is missing, and this account may not create it. "
            "Run `rinf roles` as the database's owner"
        ) from error


async def _require_migrated(
    connection: "asyncpg.Connection[asyncpg.Record]",
    schema: str,
    folders: Mapping[str, Traversable],
    *,
    may_read: bool,
) -> None:
    started = await connection.fetchval(_HAS_MIGRATIONS_TABLE, schema)
    if not may_read or (started and not await connection.fetchval(_MAY_READ_MIGRATIONS)):
        raise DatabaseSettingError(
            f"this account has no rights on the schema {schema}. Use the role of its service, or the database's owner"
        )
    for owner, folder in folders.items():
        if not started or await _pending(connection, schema, owner, read_migrations(folder)):
            raise SchemaNotReadyError(f"The service that owns the schema {schema} has not migrated it yet.")


async def _pending(
    connection: "asyncpg.Connection[asyncpg.Record]", schema: str, owner: str, migrations: list[Migration]
) -> list[Migration]:
    applied = await connection.fetchval(
        "SELECT coalesce(max(number), 0) FROM schema_migrations WHERE owner = $1", owner
    )
    if applied > len(migrations):
        raise SchemaTooNewError(
            f"The schema {schema} is at {owner} migration {applied}, and this release knows only "
            f"{len(migrations)}. Run the newer release that wrote it."
        )
    return migrations[applied:]


async def _apply_pending(
    connection: "asyncpg.Connection[asyncpg.Record]", schema: str, owner: str, migrations: list[Migration]
) -> None:
    for migration in await _pending(connection, schema, owner, migrations):
        logger.info("Applying %s migration %s to %s", owner, migration.name, schema)
        await connection.execute(migration.sql)
        await connection.execute(
            "INSERT INTO schema_migrations (owner, number, name) VALUES ($1, $2, $3)",
            owner,
            migration.number,
            migration.name,
        )
