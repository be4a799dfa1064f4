"""Writes a register's log and database to files, and back. It needs no pg_dump."""

import asyncio
import io
import json
import lzma
from importlib.resources import files
from pathlib import Path

import asyncpg
from aiokafka import AIOKafkaProducer

from rinf_chassis.log import LogReader
from rinf_chassis.log.clients import client_options
from rinf_chassis.log.topics import ensure_topic, topic_name
from rinf_chassis.migrations import read_migrations
from rinf_chassis.settings import Settings
from rinf_cli.rebuilding.registry import REBUILDABLE
from rinf_contracts.events import TOPIC_EVENTS, Topic
from rinf_ingest.schema import SCHEMA as INGEST

FORMATS = Path(__file__).parent

_SCHEMAS = {schema.name: schema for schema in (INGEST, *(each.schema for each in REBUILDABLE.values()))}
# In the order of their making, which is one that foreign keys allow.
_TABLES = """
    SELECT relname, ARRAY(
        SELECT attname FROM pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
    )
    FROM pg_class c WHERE relnamespace = $1::text::regnamespace AND relkind = 'r' ORDER BY oid
"""
_RECORD_OF_MIGRATIONS = """
    CREATE TABLE schema_migrations (
        owner text, number integer, name text NOT NULL, applied_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (owner, number)
    )
"""


def settings_of(env):
    return Settings(
        kafka_bootstrap=env["RINF_KAFKA_BOOTSTRAP"],
        database_url=env["RINF_DATABASE_URL"],
        topic_prefix=env["RINF_TOPIC_PREFIX"],
    )


def load(folder, part):
    return json.loads(lzma.decompress((folder / f"{part}.json.xz").read_bytes()))


def record(env, answers, folder):
    settings = settings_of(env)
    log = asyncio.run(read_log(settings))
    recorded = {json.loads(value)["type"] for records in log.values() for _, _, value in records}
    missing = {data.event_type for types in TOPIC_EVENTS.values() for data in types} - recorded
    assert not missing, f"tests/formats/story.py makes no event of these types: {missing}"
    parts = {"log": log, "database": asyncio.run(dump_database(settings)), "answers": answers}
    folder.mkdir(exist_ok=True)
    for part, content in parts.items():
        (folder / f"{part}.json.xz").write_bytes(lzma.compress(json.dumps(content, indent=1).encode()))


async def read_log(settings):
    """For each topic, its records as partition, key and value."""
    topics = {}
    async with LogReader(settings) as log:
        for topic in Topic:
            name = topic_name(settings, topic)
            records = log.records(name, await log.extent(name))
            topics[topic] = [(each.partition, each.key, each.value.decode()) async for each in records]
    return topics


async def restore_log(settings, topics):
    async with AIOKafkaProducer(**client_options(settings), enable_idempotence=True) as producer:
        for topic, records in topics.items():
            if records:
                await ensure_topic(settings, Topic(topic))
            for partition, key, value in records:
                name = topic_name(settings, Topic(topic))
                await producer.send_and_wait(name, value.encode(), key.encode(), partition)


async def dump_database(settings):
    """Each schema as the migrations that made it, and its rows as COPY writes them."""
    connection = await asyncpg.connect(settings.database_url.get_secret_value())
    try:
        async with connection.transaction(isolation="repeatable_read"):
            rows = await connection.fetch(
                "SELECT schemaname FROM pg_tables WHERE tablename = 'schema_migrations'"
            )
            unknown = {name for (name,) in rows} - _SCHEMAS.keys()
            assert not unknown, f"Add these schemas to rinf_cli.rebuilding.registry: {unknown}"
            return {name: await _dump_schema(connection, schema) for name, schema in _SCHEMAS.items()}
    finally:
        await connection.close()


async def _dump_schema(connection, schema):
    folders = (files("rinf_chassis") / "log" / "migrations", schema.migrations)
    tables = {}
    for table, columns in await connection.fetch(_TABLES, schema.name):
        rows = io.BytesIO()
        await connection.copy_from_table(table, schema_name=schema.name, columns=columns, output=rows)
        tables[table] = {"columns": columns, "rows": rows.getvalue().decode()}
    sequences = await connection.fetch(
        "SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = $1 AND last_value > 0",
        schema.name,
    )
    return {
        "migrations": [
            _RECORD_OF_MIGRATIONS,
            *(each.sql for folder in folders for each in read_migrations(folder)),
        ],
        "tables": tables,
        "sequences": dict(sequences),
    }


async def restore_database(settings, schemas):
    """Into an empty database, as if it had been built from the log that the settings name."""
    async with LogReader(settings) as log:
        cluster = await log.cluster_id()
    connection = await asyncpg.connect(settings.database_url.get_secret_value())
    try:
        async with connection.transaction():
            for name, schema in schemas.items():
                await _restore_schema(connection, name, schema)
                await _move_to_log(connection, schema["tables"], cluster, settings.topic_prefix)
    finally:
        await connection.close()


async def _restore_schema(connection, name, schema):
    await connection.execute(f'CREATE SCHEMA "{name}"; SET LOCAL search_path = "{name}", public')
    for migration in schema["migrations"]:
        await connection.execute(migration)
    await connection.execute("TRUNCATE " + ", ".join(f'"{table}"' for table in schema["tables"]))
    for table, dump in schema["tables"].items():
        await connection.copy_to_table(
            table, columns=dump["columns"], source=io.BytesIO(dump["rows"].encode())
        )
    for sequence, value in schema["sequences"].items():
        await connection.execute("SELECT setval($1::text::regclass, $2)", sequence, value)


async def _move_to_log(connection, tables, cluster, prefix):
    await connection.execute("UPDATE log_origins SET cluster = $1", cluster)
    for table, dump in tables.items():
        if table.startswith("log_") and "topic" in dump["columns"]:
            await connection.execute(
                f"UPDATE {table} SET topic = regexp_replace(topic, '^.*[.]', $1 || '.')", prefix
            )
