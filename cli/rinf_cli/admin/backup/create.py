"""Takes a backup of a running register: the database at one moment, then the log to its end."""

from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from importlib.metadata import version
from pathlib import Path

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.settings import Settings
from rinf_cli.admin.backup.file import BackupError, ContentsFrame, Frame, RecordsFrame, RowsFrame, open_writer
from rinf_cli.admin.backup.records import read_batches
from rinf_cli.admin.backup.schemas import BACKED_UP_SCHEMAS, describe_schema, migrated_schemas
from rinf_contracts.events import Topic

# An event's cause must be in the backup too, so the topics of causes are measured last.
_CAUSE_TOPICS = (Topic.CHANGES, Topic.SUBMISSIONS)
_TOPICS = (*(topic for topic in Topic if topic not in _CAUSE_TOPICS), *_CAUSE_TOPICS)


async def take_backup(settings: Settings, path: Path) -> int:
    """Write the backup to `path`, and return the number of Kafka records in it."""
    async with AsyncExitStack() as stack:
        write = stack.enter_context(open_writer(path))
        log = await stack.enter_async_context(LogReader(settings))
        connection = await connect(
            settings.database_url.get_secret_value(),
            settings={"application_name": "rinf backup", "DateStyle": "ISO"},
        )
        stack.callback(connection.terminate)
        async with connection.transaction(isolation="repeatable_read", readonly=True):
            # The first query fixes the snapshot, so the log is measured after it and holds all that it has seen.
            taken_at = await connection.fetchval("SELECT now()")
            extents = {topic: await log.extent(topic_name(settings, topic)) for topic in _TOPICS}
            _require_complete_log(extents)
            await _require_same_register(settings, connection, await log.cluster_id())
            contents = ContentsFrame(
                taken_at,
                {
                    name: await describe_schema(connection, schema)
                    for name, schema in BACKED_UP_SCHEMAS.items()
                },
                {topic.value: len(extent) for topic, extent in extents.items() if extent},
                version("rinf-register"),
            )
            write(contents)
            for name, image in contents.schemas.items():
                for table, columns in image.columns.items():
                    await _write_table(connection, name, table, columns, write)
        count = 0
        for topic, extent in extents.items():
            async for batch in read_batches(settings, topic_name(settings, topic), extent):
                write(RecordsFrame(topic.value, batch))
                count += len(batch)
        return count


async def _write_table(
    connection: Connection, schema: str, table: str, columns: list[str], write: Callable[[Frame], None]
) -> None:
    async def write_chunk(text: bytes) -> None:
        write(RowsFrame(schema, table, bytes(text)))

    await connection.copy_from_table(table, schema_name=schema, columns=columns, output=write_chunk)


def _require_complete_log(extents: Mapping[Topic, Mapping[int, range]]) -> None:
    """Refuse a log that has lost its first records: restored from offset 0, it would look complete."""
    for topic in _CAUSE_TOPICS:
        if any(offsets.start for offsets in extents[topic].values()):
            raise BackupError(
                f"Kafka has deleted the first records of {topic}, so no register could be restored from them. "
                "Keep the earlier backups, turn off Kafka's retention, and save the database with pg_dump."
            )


async def _require_same_register(settings: Settings, connection: Connection, cluster: str) -> None:
    """Refuse a database and a log that do not belong together, or a wrong setting would omit the log unnoticed."""
    if missing := BACKED_UP_SCHEMAS.keys() - await migrated_schemas(connection):
        raise BackupError(
            f"The database lacks the schemas {', '.join(sorted(missing))}. "
            "Check RINF_DATABASE_URL, or wait until the register has started."
        )
    for name in BACKED_UP_SCHEMAS:
        for topic, origin in await connection.fetch(f"SELECT topic, cluster FROM {name}.log_origins"):
            if (prefix := topic.rpartition(".")[0], origin) != (settings.topic_prefix, cluster):
                raise BackupError(
                    f"The database belongs to the prefix {prefix} on the Kafka cluster {origin}, not to "
                    f"{settings.topic_prefix} on {cluster}. Correct RINF_TOPIC_PREFIX or RINF_KAFKA_BOOTSTRAP."
                )
