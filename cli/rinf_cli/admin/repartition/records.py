"""Places a topic's records anew, each key's in one partition and in their order."""

import heapq
import pickle
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import IO

from rinf_chassis.kafka.placement import partition_for
from rinf_chassis.kafka.record import PLACEMENT_HEADER
from rinf_cli.admin.backup.file import StoredRecord

_BATCH_BYTES = 1024 * 1024


class Partitioner:
    """Gives the records of one topic their new partitions and offsets."""

    def __init__(self, partitions: int) -> None:
        self.partitions = partitions
        self.ends: Counter[int] = Counter()
        self.split_keys: set[bytes] = set()
        """The keys that stood in several partitions."""
        self._origins: dict[bytes, int] = {}

    def move(self, record: StoredRecord) -> StoredRecord:
        key = record.key or b""
        if self._origins.setdefault(key, record.partition) != record.partition:
            self.split_keys.add(key)
        partition = partition_for(key, self.partitions)
        offset = self.ends[partition]
        self.ends[partition] += 1
        headers = [header for header in record.headers if header[0] != PLACEMENT_HEADER]
        headers.append((PLACEMENT_HEADER, b"%d" % self.partitions))
        return StoredRecord(partition, offset, record.key, record.value, record.timestamp, headers)


def merge_by_time(batches: Iterable[list[StoredRecord]], folder: Path) -> Iterator[StoredRecord]:
    """Yield each partition's records in their order. Time decides between partitions, and so within a split key."""
    with ExitStack() as stack:
        spools: dict[int, IO[bytes]] = {}
        for batch in batches:
            for partition, records in groupby(batch, lambda record: record.partition):
                if partition not in spools:
                    spools[partition] = stack.enter_context(tempfile.TemporaryFile(dir=folder))
                pickle.dump(list(records), spools[partition])
        yield from heapq.merge(*map(_read_spool, spools.values()), key=lambda record: record.timestamp or 0)


def in_batches(records: Iterable[StoredRecord]) -> Iterator[list[StoredRecord]]:
    batch, size = [], 0
    for record in records:
        batch.append(record)
        if (size := size + len(record.value or b"") + 100) >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _read_spool(spool: IO[bytes]) -> Iterator[StoredRecord]:
    end = spool.tell()
    spool.seek(0)
    while spool.tell() < end:
        yield from pickle.load(spool)
