"""Compares the records of a backup with a running register's log."""

from collections.abc import AsyncGenerator, Iterable, Iterator
from contextlib import aclosing
from itertools import groupby
from operator import itemgetter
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
        if len(extents[topic]) != count:
            raise BackupError(
                f"{path} is whole, but cannot be compared: it has {count} partitions of {topic}, and the log has "
                f"{len(extents[topic])}. Check RINF_TOPIC_PREFIX. After `rinf repartition`, take a new backup."
            )
    comparison = Comparison()
    for (topic, partition), pairs in groupby(_stored_records(path), itemgetter(0)):
        offsets, name = extents[topic].pop(partition), topic_name(settings, Topic(topic))
        async with aclosing(_logged_records(settings, name, partition, offsets)) as logged:
            if fault := await _compare(map(itemgetter(1), pairs), logged, offsets, comparison):
                raise BackupError(
                    f"{path} does not match the log: in partition {partition} of {name}, {fault}. It is of another "
                    "register, or was rewritten, or the register was restored from an earlier backup."
                )
    comparison.newer += sum(len(offsets) for extent in extents.values() for offsets in extent.values())
    return comparison


async def _compare(
    stored: Iterable[StoredRecord],
    logged: AsyncGenerator[StoredRecord, None],
    offsets: range,
    comparison: Comparison,
) -> str | None:
    """Count one partition, or name its first difference. Records pair up by order, since a restore renumbers them."""
    next_offset = offsets.start
    for record in stored:
        if record.offset < offsets.start:
            comparison.expired += 1
        elif (found := await anext(logged, None)) is None:
            return f"the log lacks its record {record.offset}"
        elif (found.key, found.value, found.headers) != (record.key, record.value, record.headers):
            return f"its record {record.offset} differs"
        else:
            comparison.same += 1
            next_offset = found.offset + 1
    comparison.newer += offsets.stop - next_offset
    return None


def _stored_records(path: Path) -> Iterator[tuple[tuple[str, int], StoredRecord]]:
    for frame in read_frames(path):
        if isinstance(frame, RecordsFrame):
            yield from (((frame.topic, record.partition), record) for record in frame.records)


async def _logged_records(
    settings: Settings, name: str, partition: int, offsets: range
) -> AsyncGenerator[StoredRecord, None]:
    async with aclosing(read_batches(settings, name, {partition: offsets})) as batches:
        async for batch in batches:
            for record in batch:
                yield record
