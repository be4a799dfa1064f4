"""Moves the positions that a backup's tables hold along with the records."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rinf_cli.admin.backup.file import BackupError, StoredRecord
from rinf_cli.admin.repartition.records import Partitioner

Row = dict[str, bytes]
"""The fields of a row by column, as COPY writes them."""
Table = tuple[str, str]
"""A schema and a table."""

_MARK_TABLES = ("log_watermarks", "log_relayed")
_RECORD_COLUMNS = {"log_positions": "last_offset", "log_unreadable_records": "record_offset"}


def holds_positions(table: str, columns: list[str]) -> bool:
    return table == "log_origins" or (table.startswith("log_") and "partition" in columns)


@dataclass
class _Mark:
    """An offset in each partition, before which everything is done.

    A new partition mixes records from before and after the old offsets, so its own is that of the first from after.
    What is read again because of that is skipped by its key's position, or by its event's id.
    """

    table: Table
    row: Row
    old: dict[int, int] = field(default_factory=dict)
    new: dict[int, int] = field(default_factory=dict)


class TopicPositions:
    """Watches a topic's records move, and then gives the rows that say the same of the new log."""

    def __init__(self, topic: str, tables: Mapping[Table, list[Row]]) -> None:
        self._marks: dict[tuple[Table, bytes | None], _Mark] = {}
        self._references: dict[tuple[int, int], list[tuple[Table, Row]]] = defaultdict(list)
        self._moved: list[tuple[Table, Row, bytes]] = []
        for table, rows in tables.items():
            for row in rows:
                if row["topic"].rpartition(b".")[2] == topic.encode():
                    self._add(table, row)

    def _add(self, table: Table, row: Row) -> None:
        name = table[1]
        if name in _RECORD_COLUMNS:
            self._references[int(row["partition"]), int(row[_RECORD_COLUMNS[name]])].append((table, row))
        elif name in _MARK_TABLES:
            self._mark(table, row).old[int(row["partition"])] = int(row["next_offset"])
        elif name == "log_origins":
            ends = [int(end) for end in row["end_offsets"].strip(b"{}").split(b",") if end]
            self._mark(table, row).old.update(enumerate(ends))
        elif name != "log_holdups":  # An event that still fails is reported anew.
            raise BackupError(f"This release cannot move the positions in {name}. Use the one that wrote it.")

    def _mark(self, table: Table, row: Row) -> _Mark:
        return self._marks.setdefault((table, row.get("consumer")), _Mark(table, row))

    def follow(self, old: StoredRecord, new: StoredRecord) -> None:
        for mark in self._marks.values():
            if old.offset >= mark.old.get(old.partition, 0):
                mark.new.setdefault(new.partition, new.offset)
        for table, row in self._references.get((old.partition, old.offset), ()):
            place = {"partition": b"%d" % new.partition, _RECORD_COLUMNS[table[1]]: b"%d" % new.offset}
            self._moved.append((table, row | place, old.key or b""))

    def rows(self, partitioner: Partitioner) -> Iterator[tuple[Table, Row]]:
        for table, row, key in self._moved:
            # A split key may have unapplied records before its position. The ids of its events say which are done.
            if table[1] != "log_positions" or key not in partitioner.split_keys:
                yield table, row
        for mark in self._marks.values():
            ends = [
                mark.new.get(number, partitioner.ends[number]) for number in range(partitioner.partitions)
            ]
            if mark.table[1] == "log_origins":
                yield mark.table, mark.row | {"end_offsets": b"{%s}" % b",".join(b"%d" % end for end in ends)}
                continue
            for number, end in enumerate(ends):
                if end:
                    yield mark.table, mark.row | {"partition": b"%d" % number, "next_offset": b"%d" % end}
