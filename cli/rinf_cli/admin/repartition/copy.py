"""Writes the copy of a backup. It needs no server, and leaves the original as it is."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from pathlib import Path

import msgspec

from rinf_cli.admin.backup.file import (
    BackupError,
    ContentsFrame,
    Frame,
    RecordsFrame,
    RowsFrame,
    StoredRecord,
    open_writer,
    read_frames,
    verify_backup,
)
from rinf_cli.admin.backup.restore import require_supported
from rinf_cli.admin.repartition.positions import Row, Table, TopicPositions, holds_positions
from rinf_cli.admin.repartition.records import Partitioner, in_batches, merge_by_time


def repartition_backup(source: Path, target: Path, partitions: int) -> int:
    """Write `target` with this many partitions in each topic, and return the number of records."""
    contents = verify_backup(source)
    require_supported(contents)
    if target.exists() and target.samefile(source):
        raise BackupError(f"{target} is the backup itself, which is your way back. Choose another name.")
    with open_writer(target) as write:
        write(msgspec.structs.replace(contents, partitions=dict.fromkeys(contents.partitions, partitions)))
        tables = _copy_rows(source, contents, write)
        topics = {
            name: (Partitioner(partitions), TopicPositions(name, tables)) for name in contents.partitions
        }
        frames = (frame for frame in read_frames(source) if isinstance(frame, RecordsFrame))
        for name, group in groupby(frames, lambda frame: frame.topic):
            records = merge_by_time((frame.records for frame in group), target.parent)
            for batch in in_batches(_move(records, *topics[name])):
                write(RecordsFrame(name, batch))
        texts: dict[Table, list[bytes]] = defaultdict(list)
        for partitioner, positions in topics.values():
            for table, row in positions.rows(partitioner):
                texts[table].append(b"\t".join(row.values()) + b"\n")
        for table, lines in texts.items():
            write(RowsFrame(*table, b"".join(lines)))
    return sum(partitioner.ends.total() for partitioner, _ in topics.values())


def _copy_rows(
    source: Path, contents: ContentsFrame, write: Callable[[Frame], None]
) -> dict[Table, list[Row]]:
    """Copy the tables, except those with positions, whose rows are returned."""
    texts: dict[Table, list[bytes]] = defaultdict(list)
    for frame in read_frames(source):
        if isinstance(frame, RowsFrame):
            if holds_positions(frame.table, contents.schemas[frame.schema].columns[frame.table]):
                texts[frame.schema, frame.table].append(frame.text)
            else:
                write(frame)
    return {
        (schema, table): [
            dict(zip(contents.schemas[schema].columns[table], line.split(b"\t"), strict=True))
            for line in b"".join(pieces).splitlines()
        ]
        for (schema, table), pieces in texts.items()
    }


def _move(
    records: Iterable[StoredRecord], partitioner: Partitioner, positions: TopicPositions
) -> Iterator[StoredRecord]:
    for record in records:
        positions.follow(record, moved := partitioner.move(record))
        yield moved
