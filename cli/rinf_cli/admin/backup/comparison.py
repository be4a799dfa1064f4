"""Compares the records of a backup with a running register's log."""

from collections.abc import AsyncGenerator, Iterable
from contextlib import AsyncExitStack, aclosing
from itertools import groupby
from pathlib import Path

import msgspec

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.settings import Settings
from rinf_cli.admin.backup.file import BackupError, ContentsFrame, RecordsFrame, StoredRecord, read_frames
from rinf_cli.admin.backup.records import read_batches
from rinf_contracts.events import Topic


class Comparison(msgspec.Struct):
    same: int = 0
    expired: int = 0
    """Records of the backup that Kafka has since deleted, so that they could not be compared."""
    newer: int = 0
    """Records of the log that follow those of the backup."""


async def compare_with_log(settings: Settings, path: Path, contents: ContentsFrame) -> Comparison:
    """Require that each partition of the log begins with the backup's records. Raises `BackupError` otherwise."""
    async with LogReader(settings) as log:
        extents = {topic.value: await log.extent(topic_name(settings, topic)) for topic in Topic}
    for topic, count in contents.partitions.items():
        if len(extents[topic]) < count:
            raise BackupError(
                f"{path} is whole, but is not of this log: it has {count} partitions of {topic}, and the log has "
                f"{len(extents[topic])}. Check RINF_KAFKA_BOOTSTRAP and RINF_TOPIC_PREFIX."
            )
    comparison = Comparison()
    frames = (frame for frame in read_frames(path) if isinstance(frame, RecordsFrame))
    for topic, group in groupby(frames, lambda frame: frame.topic):
        name, stored = topic_name(settings, Topic(topic)), (each for frame in group for each in frame.records)
        if fault := await _compare(settings, name, stored, extents[topic], comparison):
            raise BackupError(
                f"{path} does not match the log of {name}: {fault}. The file is of another register or was "
                "rewritten, or the register has since been restored from another backup."
            )
    comparison.newer = sum(len(offsets) for extent in extents.values() for offsets in extent.values())
    return comparison


async def _compare(
    settings: Settings,
    name: str,
    stored: Iterable[StoredRecord],
    unread: dict[int, range],
    comparison: Comparison,
) -> str | None:
    """Count one topic's records and take them off `unread`, or name the first difference.

    Records pair up by their order in the partition, since a restore renumbers them.
    """
    starts = {partition: offsets.start for partition, offsets in unread.items()}
    async with AsyncExitStack() as stack:
        logged = {
            partition: await stack.enter_async_context(
                aclosing(_logged_records(settings, name, partition, offsets))
            )
            for partition, offsets in unread.items()
        }
        for record in stored:
            if record.offset < starts[record.partition]:
                comparison.expired += 1
            elif (found := await anext(logged[record.partition], None)) is None:
                return f"the log lacks record {record.offset} of partition {record.partition}"
            elif (found.key, found.value, found.headers) != (record.key, record.value, record.headers):
                return f"record {record.offset} of partition {record.partition} differs"
            else:
                comparison.same += 1
                unread[record.partition] = range(found.offset + 1, unread[record.partition].stop)
    return None


async def _logged_records(
    settings: Settings, name: str, partition: int, offsets: range
) -> AsyncGenerator[StoredRecord, None]:
    async with aclosing(read_batches(settings, name, {partition: offsets})) as batches:
        async for batch in batches:
            for record in batch:
                yield record
