"""Dumps and recreates a schema from its migrations and rows, without pg_dump."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from importlib.resources import files

from rinf_chassis.db.database import Connection, Schema
from rinf_chassis.db.migrator import Migration, read_migrations
from rinf_cli.admin.backup.file import BackupError, SchemaImage
from rinf_ingest.schema import SCHEMA as INGEST
from rinf_notify.schema import SCHEMA as NOTIFY
from rinf_query.tables.schemas import UNDERTAKINGS

BACKED_UP_SCHEMAS = {schema.name: schema for schema in (INGEST, NOTIFY, UNDERTAKINGS)}
"""The schemas that the log cannot rebuild."""

# A transaction id means nothing on another server, so such a column takes its default there.
_COLUMNS = """
    SELECT relname, ARRAY(
        SELECT attname FROM pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
        AND atttypid <> 'xid8'::regtype ORDER BY attnum
    )
    FROM pg_class c WHERE relnamespace = $1::text::regnamespace AND relkind = 'r' ORDER BY oid
"""
_SEQUENCES = "SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = $1 AND last_value > 0"
_FOREIGN_KEYS = """
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
           format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = $1::text::regnamespace AND contype = 'f' AND conparentid = 0
"""
_MIGRATIONS_TABLE = """
    CREATE TABLE schema_migrations (
        owner text, number integer, name text NOT NULL, applied_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (owner, number)
    )
"""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


async def migrated_schemas(connection: Connection) -> set[str]:
    rows = await connection.fetch("SELECT schemaname FROM pg_tables WHERE tablename = 'schema_migrations'")
    return {name for (name,) in rows}


def applied_migrations(schema: Schema, migrated_to: Mapping[str, int]) -> list[Migration]:
    folders = {"chassis": files("rinf_chassis") / "db" / "migrations", "service": schema.migrations}
    applied = []
    for owner, folder in folders.items():
        known, count = read_migrations(folder), migrated_to.get(owner, 0)
        if count > len(known):
            raise BackupError(f"A newer release wrote the schema {schema.name}. Use that release.")
        applied += known[:count]
    return applied


async def describe_schema(connection: Connection, schema: Schema) -> SchemaImage:
    query = f"SELECT owner, max(number) FROM {schema.name}.schema_migrations GROUP BY owner"
    migrated_to = {row[0]: row[1] for row in await connection.fetch(query)}
    return SchemaImage(
        migrations=[_MIGRATIONS_TABLE, *(each.sql for each in applied_migrations(schema, migrated_to))],
        columns={row[0]: row[1] for row in await connection.fetch(_COLUMNS, schema.name)},
        sequences={row[0]: row[1] for row in await connection.fetch(_SEQUENCES, schema.name)},
        migrated_to=migrated_to,
    )


@asynccontextmanager
async def bulk_load(connection: Connection, name: str, image: SchemaImage) -> AsyncIterator[None]:
    """Create the schema in the open transaction. Inside the block, its foreign keys and triggers are off."""
    enter = f"SET LOCAL search_path = {quoted(name)}, public"
    # An operator may have created the schema, for an account that lacks the right to.
    if not await connection.fetchval("SELECT true FROM pg_namespace WHERE nspname = $1", name):
        await connection.execute(f"CREATE SCHEMA {quoted(name)}")
    for statement in (enter, *image.migrations):
        await connection.execute(statement)
    keys = await connection.fetch(_FOREIGN_KEYS, name)
    tables = [quoted(table) for table in image.columns]
    opening = [*(drop for drop, _ in keys), *(f"ALTER TABLE {each} DISABLE TRIGGER USER" for each in tables)]
    await connection.execute(";".join([*opening, f"TRUNCATE {', '.join(tables)}"]))
    yield
    closing = [*(add for _, add in keys), *(f"ALTER TABLE {each} ENABLE TRIGGER USER" for each in tables)]
    await connection.execute(";".join([enter, *closing]))
    for sequence, value in image.sequences.items():
        await connection.execute("SELECT setval($1::text::regclass, $2)", quoted(sequence), value)
