"""Takes a backup of a running register: the database at one moment, then the log to its end."""

from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from pathlib import Path

import asyncpg

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.settings import Settings
from rinf_cli.admin.backup.file import BackupRefused, Contents, Entry, Records, Rows, writing
from rinf_cli.admin.backup.records import batches
from rinf_cli.admin.backup.schemas import IRREPLACEABLE, image_of, migrated_schemas
from rinf_contracts.events import Topic

# An event's cause must be in the backup too, so the topics of causes are measured last.
_CAUSES = (Topic.CHANGES, Topic.SUBMISSIONS)
_TOPICS = (*(topic for topic in Topic if topic not in _CAUSES), *_CAUSES)


async def take_backup(settings: Settings, path: Path) -> int:
    """Return the number of records."""
    async with AsyncExitStack() as stack:
        write = stack.enter_context(writing(path))
        log = await stack.enter_async_context(LogReader(settings))
        connection = await asyncpg.connect(
            settings.database_url.get_secret_value(),
            server_settings={"application_name": "rinf backup", "DateStyle": "ISO"},
        )
        stack.callback(connection.terminate)
        async with connection.transaction(isolation="repeatable_read", readonly=True):
            # The first query fixes the snapshot, so the log is measured after it and holds all that it has seen.
            taken_at = await connection.fetchval("SELECT now()")
            extents = {topic: await log.extent(topic_name(settings, topic)) for topic in _TOPICS}
            _require_whole(extents)
            await _require_one_register(settings, connection, await log.cluster_id())
            contents = Contents(
                taken_at,
                {name: await image_of(connection, schema) for name, schema in IRREPLACEABLE.items()},
                {topic.value: len(extent) for topic, extent in extents.items() if extent},
            )
            write(contents)
            for name, image in contents.schemas.items():
                for table, columns in image.columns.items():
                    await _write_table(connection, name, table, columns, write)
        count = 0
        for topic, extent in extents.items():
            async for batch in batches(settings, topic_name(settings, topic), extent):
                write(Records(topic.value, batch))
                count += len(batch)
        return count


async def _write_table(
    connection: Connection, schema: str, table: str, columns: list[str], write: Callable[[Entry], None]
) -> None:
    async def keep(text: bytes) -> None:
        write(Rows(schema, table, bytes(text)))

    await connection.copy_from_table(table, schema_name=schema, columns=columns, output=keep)


def _require_whole(extents: Mapping[Topic, Mapping[int, range]]) -> None:
    """Written again from offset 0, a log that has lost its beginning would pass for a whole one."""
    for topic in _CAUSES:
        if any(offsets.start for offsets in extents[topic].values()):
            raise BackupRefused(
                f"Kafka has deleted the first records of {topic}, so no register could be restored from them. "
                "Keep the earlier backups, turn off Kafka's retention, and save the database with pg_dump."
            )


async def _require_one_register(settings: Settings, connection: Connection, cluster: str) -> None:
    """Otherwise a wrong setting would give a backup without the log, and nobody would know."""
    if missing := IRREPLACEABLE.keys() - await migrated_schemas(connection):
        raise BackupRefused(
            f"The database lacks the schemas {', '.join(sorted(missing))}. "
            "Check RINF_DATABASE_URL, or wait until the register has started."
        )
    for name in IRREPLACEABLE:
        for topic, origin in await connection.fetch(f"SELECT topic, cluster FROM {name}.log_origins"):
            if (prefix := topic.rpartition(".")[0], origin) != (settings.topic_prefix, cluster):
                raise BackupRefused(
                    f"The database belongs to the prefix {prefix} on the Kafka cluster {origin}, not to "
                    f"{settings.topic_prefix} on {cluster}. Correct RINF_TOPIC_PREFIX or RINF_KAFKA_BOOTSTRAP."
                )
