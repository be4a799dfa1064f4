"""Rewrites the topics and offsets in a restored schema to match the restored log."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rinf_chassis.db.database import Connection
from rinf_cli.admin.backup.file import SchemaImage
from rinf_cli.admin.backup.schemas import quoted


@dataclass
class OffsetMap:
    """Maps a partition's old offsets to the new ones, which start at 0 and have no gaps."""

    runs: list[range] = field(default_factory=list)

    def add(self, offset: int) -> None:
        start = self.runs.pop().start if self.runs and self.runs[-1].stop == offset else offset
        self.runs.append(range(start, offset + 1))

    def new_offset(self, offset: int) -> int:
        """Return the new offset for an old one: the number of records that precede it."""
        return sum(len(range(run.start, min(run.stop, offset))) for run in self.runs)

    def contains(self, offset: int) -> bool:
        return any(offset in run for run in self.runs)


OffsetMaps = Mapping[tuple[str, int], OffsetMap]
"""By topic, without the prefix, and partition."""

_NEXT_OFFSET_COLUMNS = {"log_watermarks": "next_offset", "log_relayed": "next_offset"}
_RECORD_OFFSET_COLUMNS = {"log_positions": "last_offset", "log_unreadable_records": "record_offset"}


async def rebind_to_log(
    connection: Connection, name: str, image: SchemaImage, *, cluster: str, prefix: str
) -> None:
    await connection.execute(f"UPDATE {quoted(name)}.log_origins SET cluster = $1", cluster)
    for table, columns in image.columns.items():
        if table.startswith("log_") and "topic" in columns:
            await connection.execute(
                f"UPDATE {quoted(name)}.{quoted(table)} SET topic = $1 || substring(topic FROM '[.][^.]*$') "
                "WHERE topic LIKE '%.%' AND topic <> $1 || substring(topic FROM '[.][^.]*$')",
                prefix,
            )


async def renumber(connection: Connection, name: str, renumberings: OffsetMaps) -> None:
    def lookup(topic: str, partition: int) -> OffsetMap:
        return renumberings.get((topic.rpartition(".")[2], partition), OffsetMap())

    for table, column in (_NEXT_OFFSET_COLUMNS | _RECORD_OFFSET_COLUMNS).items():
        target = f"{quoted(name)}.{table}"
        # In ascending order, so that no row takes an offset that another still has.
        for row, topic, partition, old in await connection.fetch(
            f"SELECT ctid, topic, partition, {column} FROM {target} ORDER BY {column}"
        ):
            if table in _RECORD_OFFSET_COLUMNS and not lookup(topic, partition).contains(old):
                await connection.execute(f"DELETE FROM {target} WHERE ctid = $1", row)
            elif (new := lookup(topic, partition).new_offset(old)) != old:
                await connection.execute(f"UPDATE {target} SET {column} = $2 WHERE ctid = $1", row, new)
    holdups = f"{quoted(name)}.log_holdups"
    # Their offsets are the old log's, and an event that still fails is reported anew. Older backups have none.
    if await connection.fetchval("SELECT to_regclass($1)", holdups):
        await connection.execute(f"DELETE FROM {holdups}")
    origins = f"{quoted(name)}.log_origins"
    for row, topic, ends in await connection.fetch(f"SELECT ctid, topic, end_offsets FROM {origins}"):
        moved = [lookup(topic, partition).new_offset(end) for partition, end in enumerate(ends)]
        await connection.execute(f"UPDATE {origins} SET end_offsets = $2 WHERE ctid = $1", row, moved)
