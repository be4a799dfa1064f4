"""Writes a backup into an empty log and an empty database."""

from collections import defaultdict
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack
from itertools import groupby
from pathlib import Path

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import Connection
from rinf_chassis.db.roles.privileges import apply_grants
from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_chassis.settings import Settings
from rinf_cli.admin.backup.file import BackupError, ContentsFrame, RecordsFrame, RowsFrame, read_frames
from rinf_cli.admin.backup.positions import OffsetMap, OffsetMaps, rebind_to_log, renumber
from rinf_cli.admin.backup.records import append, new_producer
from rinf_cli.admin.backup.schemas import BACKED_UP_SCHEMAS, applied_migrations, bulk_load, migrated_schemas
from rinf_contracts.events import Topic

_START_AGAIN = "Restore into an empty database, and into new topics or under another RINF_TOPIC_PREFIX."


def require_supported(contents: ContentsFrame) -> None:
    if unknown := (contents.schemas.keys() - BACKED_UP_SCHEMAS) | (contents.partitions.keys() - set(Topic)):
        raise BackupError(f"This release does not know {min(unknown)}. Use the one that wrote the backup.")
    for name, image in contents.schemas.items():
        applied_migrations(BACKED_UP_SCHEMAS[name], image.migrated_to)


async def restore_backup(settings: Settings, path: Path, contents: ContentsFrame) -> None:
    """Restore the tables and the log. The database commits last, so it is never ahead of the log."""
    async with AsyncExitStack() as stack:
        log = await stack.enter_async_context(LogReader(settings))
        connection = await connect(settings.database_url.get_secret_value())
        stack.callback(connection.terminate)
        await _require_empty(settings, connection, log, contents)
        async with connection.transaction():
            await _restore_rows(connection, path, contents)
            renumberings = await _restore_log(settings, log, path, contents)
            cluster = await log.cluster_id()
            for name, image in contents.schemas.items():
                await rebind_to_log(connection, name, image, cluster=cluster, prefix=settings.topic_prefix)
                await renumber(connection, name, renumberings)
                await apply_grants(connection, name)


async def _require_empty(
    settings: Settings, connection: Connection, log: LogReader, contents: ContentsFrame
) -> None:
    if found := await migrated_schemas(connection):
        raise BackupError(f"The database is not empty: it has {', '.join(sorted(found))}. {_START_AGAIN}")
    for topic in Topic:
        extent = await log.extent(name := topic_name(settings, topic))
        if any(offsets.stop for offsets in extent.values()):
            raise BackupError(f"The topic {name} is not empty. {_START_AGAIN}")
        # The number decides which partition a dataset's next event goes to.
        if extent and len(extent) != (needed := contents.partitions.get(topic, len(extent))):
            raise BackupError(f"The topic {name} has {len(extent)} partitions. Make it anew with {needed}.")


async def _restore_rows(connection: Connection, path: Path, contents: ContentsFrame) -> None:
    async def texts(pieces: Iterable[RowsFrame]) -> AsyncIterator[bytes]:
        for piece in pieces:
            yield piece.text

    async with AsyncExitStack() as stack:
        for name, image in contents.schemas.items():
            await stack.enter_async_context(bulk_load(connection, name, image))
        rows = (frame for frame in read_frames(path) if isinstance(frame, RowsFrame))
        for (name, table), pieces in groupby(rows, lambda piece: (piece.schema, piece.table)):
            columns = contents.schemas[name].columns[table]
            await connection.copy_to_table(table, schema_name=name, columns=columns, source=texts(pieces))


async def _restore_log(settings: Settings, log: LogReader, path: Path, contents: ContentsFrame) -> OffsetMaps:
    for topic, count in contents.partitions.items():
        await ensure_topic(settings.model_copy(update={"topic_partitions": count}), Topic(topic))
    renumberings: dict[tuple[str, int], OffsetMap] = defaultdict(OffsetMap)
    async with new_producer(settings) as producer:
        for frame in read_frames(path):
            if isinstance(frame, RecordsFrame):
                await append(producer, topic_name(settings, Topic(frame.topic)), frame.records)
                for record in frame.records:
                    renumberings[frame.topic, record.partition].add(record.offset)
    for topic in contents.partitions:
        for partition, offsets in (await log.extent(name := topic_name(settings, Topic(topic)))).items():
            if offsets.stop != sum(map(len, renumberings[topic, partition].runs)):
                raise BackupError(f"Something else wrote to {name}. Stop the services. {_START_AGAIN}")
    return renumberings
