"""Writes a register's log and database to files, and back. The work is that of `rinf backup`."""

import asyncio
import io
import json
import lzma
from pathlib import Path

import asyncpg

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_cli.admin.backup.file import SchemaImage, StoredRecord
from rinf_cli.admin.backup.positions import rebind_to_log
from rinf_cli.admin.backup.records import append, new_producer
from rinf_cli.admin.backup.schemas import BACKED_UP_SCHEMAS, bulk_load, describe_schema, migrated_schemas
from rinf_cli.admin.rebuild.registry import REBUILDABLE
from rinf_contracts.events import TOPIC_EVENTS, Topic
from tests.harness.register import settings_of

FORMATS = Path(__file__).parent

_SCHEMAS = BACKED_UP_SCHEMAS | {name: each.schema for name, each in REBUILDABLE.items()}


def load(folder, part):
    return json.loads(lzma.decompress((folder / f"{part}.json.xz").read_bytes()))


def record(env, answers, folder):
    settings = settings_of(env)
    log = asyncio.run(read_log(settings))
    recorded = {json.loads(value)["type"] for records in log.values() for _, _, value in records}
    missing = {data.event_type for types in TOPIC_EVENTS.values() for data in types} - recorded
    assert not missing, f"tests/e2e/formats/story.py makes no event of these types: {missing}"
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
    async with new_producer(settings) as producer:
        for topic, records in topics.items():
            if records:
                await ensure_topic(settings, Topic(topic))
            stored = (StoredRecord(at, 0, key.encode(), value.encode()) for at, key, value in records)
            await append(producer, topic_name(settings, Topic(topic)), stored)


async def dump_database(settings):
    """Each schema as the migrations that made it, and its rows as COPY writes them."""
    connection = await asyncpg.connect(settings.database_url.get_secret_value())
    try:
        async with connection.transaction(isolation="repeatable_read"):
            unknown = await migrated_schemas(connection) - _SCHEMAS.keys() - {"sparql"}  # It holds no data.
            assert not unknown, f"Add these schemas to REBUILDABLE or IRREPLACEABLE: {unknown}"
            return {name: await _dump_schema(connection, schema) for name, schema in _SCHEMAS.items()}
    finally:
        await connection.close()


async def _dump_schema(connection, schema):
    image, tables = await describe_schema(connection, schema), {}
    for table, columns in image.columns.items():
        rows = io.BytesIO()
        await connection.copy_from_table(table, schema_name=schema.name, columns=columns, output=rows)
        tables[table] = {"columns": columns, "rows": rows.getvalue().decode()}
    return {"migrations": image.migrations, "tables": tables, "sequences": image.sequences}


async def restore_database(settings, schemas):
    """Into an empty database, as if it had been built from the log that the settings name."""
    async with LogReader(settings) as log:
        cluster = await log.cluster_id()
    connection = await asyncpg.connect(settings.database_url.get_secret_value())
    try:
        async with connection.transaction():
            for name, schema in schemas.items():
                image = await _restore_schema(connection, name, schema)
                await rebind_to_log(connection, name, image, cluster=cluster, prefix=settings.topic_prefix)
    finally:
        await connection.close()


async def _restore_schema(connection, name, schema):
    columns = {table: dump["columns"] for table, dump in schema["tables"].items()}
    image = SchemaImage(schema["migrations"], columns, schema["sequences"])
    async with bulk_load(connection, name, image):
        for table, dump in schema["tables"].items():
            await connection.copy_to_table(
                table, columns=columns[table], source=io.BytesIO(dump["rows"].encode())
            )
    return image
