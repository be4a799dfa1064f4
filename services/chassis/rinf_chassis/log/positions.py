"""How far a consumer has come, kept in the database that holds its effects."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Self

from rinf_chassis.database import Connection, Database
from rinf_chassis.log.record import Record, indexable
from rinf_contracts.events import Chunk, Event

# A rebuild replaces the tables, and so their oid. What was worked out from the old ones must not be written.
_GENERATION = "'log_positions'::regclass::oid"

# Moves a key's position forwards only. The row stays locked until the commit, so of two instances
# that hold the same record, the second waits here and then gets no row.
_ADVANCE = f"""
    advanced AS (
        INSERT INTO log_positions AS stored
        SELECT $1::text, $2::text, $3::integer, $4::text, $5::bigint, $6::bigint WHERE $7 = {_GENERATION}
        ON CONFLICT (consumer, topic, partition, key)
        DO UPDATE SET last_offset = excluded.last_offset, checksum = excluded.checksum
        WHERE stored.last_offset < excluded.last_offset
        RETURNING true
    )
"""

_IS_DONE = f"""
    SELECT $6 <> {_GENERATION} OR EXISTS (
        SELECT FROM log_positions
        WHERE consumer = $1 AND topic = $2 AND partition = $3 AND key = $4 AND last_offset >= $5
    ) OR EXISTS (SELECT FROM log_applied_events WHERE consumer = $7 AND topic = $8 AND event_id = $9)
"""

# The time-out frees the key if this instance freezes while it holds the row.
_CLAIM = f"""
    WITH {_ADVANCE}
    INSERT INTO log_applied_events SELECT $8, $9, $10 FROM advanced ON CONFLICT DO NOTHING
    RETURNING set_config('idle_in_transaction_session_timeout', '120s', true)
"""

_SKIP = f"""
    WITH {_ADVANCE}
    DELETE FROM log_chunks USING advanced WHERE consumer = $1 AND topic = $2 AND key = $4 AND parcel = $8
"""

_KEEP_CHUNK = f"""
    WITH {_ADVANCE}
    INSERT INTO log_chunks SELECT $1, $2, $4, $8, $9, $10, $11 FROM advanced
    ON CONFLICT (consumer, topic, key, parcel, index)
    DO UPDATE SET event_time = excluded.event_time, content = excluded.content
"""

_KEEP_UNREADABLE = f"""
    WITH {_ADVANCE}
    INSERT INTO log_unreadable_records SELECT $1, $2, $3, $5, $8, $9, $10 FROM advanced ON CONFLICT DO NOTHING
"""

_KEEP_ORIGIN = f"""
    INSERT INTO log_origins VALUES ($1, $2, $3, $4)
    ON CONFLICT (consumer, topic) DO UPDATE SET cluster = excluded.cluster
    RETURNING {_GENERATION}, end_offsets
"""

_READ_CHUNKS = """
    SELECT content FROM log_chunks
    WHERE consumer = $1 AND topic = $2 AND key = $3 AND parcel = $4 AND index < $5::numeric
    ORDER BY index
"""

# Orphans age by the time of their own key's events, never by the clock: a key that is held up,
# or replayed years later, still finds its chunks.
_DELETE_CHUNKS = """
    DELETE FROM log_chunks WHERE consumer = $1 AND topic = $2 AND key = $3
    AND (parcel = $4 OR event_time + interval '1 day' < $5)
"""

_READ_WATERMARKS = "SELECT partition, next_offset FROM log_watermarks WHERE consumer = $1 AND topic = $2"

_READ_POSITIONS = """
    SELECT partition, key, last_offset
    FROM log_positions LEFT JOIN log_watermarks USING (consumer, topic, partition)
    WHERE consumer = $1 AND topic = $2 AND last_offset >= coalesce(next_offset, 0)
"""

_STORE_WATERMARKS = f"""
    INSERT INTO log_watermarks AS stored
    SELECT $1, $2, * FROM unnest($3::integer[], $4::bigint[]) WHERE $5 = {_GENERATION} ORDER BY 3
    ON CONFLICT (consumer, topic, partition)
    DO UPDATE SET next_offset = greatest(stored.next_offset, excluded.next_offset)
"""


@dataclass
class Start:
    """Where to read a partition from, and the last offset done for each key that is further on."""

    offset: int
    done: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Positions:
    """Bound to the tables that it was opened on. Once those are replaced, it changes nothing."""

    database: Database
    owner: tuple[str, str]
    """The consumer's name and the topic's."""
    generation: int
    news_from: Mapping[int, int]
    applied_as: Callable[[Event], tuple[str, str, str]] | None = None
    """The consumer, topic and id under which an event counts as applied, if not its own."""

    @classmethod
    async def open(
        cls, database: Database, owner: tuple[str, str], cluster: str, extent: Mapping[int, range]
    ) -> Self:
        """The first time for a schema, this notes where the topic ends."""
        ends = [extent[number].stop for number in sorted(extent)]
        ((generation, first_ends),) = await database.pool.fetch(_KEEP_ORIGIN, *owner, cluster, ends)
        return cls(database, owner, generation, dict(enumerate(first_ends)))

    async def are_replaced(self) -> bool:
        return bool(await self.database.pool.fetchval(f"SELECT {_GENERATION}") != self.generation)

    def is_replay(self, record: Record) -> bool:
        return record.offset < self.news_from.get(record.partition, 0)

    async def relayed(self) -> dict[int, int]:
        """The offset in each partition after the last record that this schema's outbox wrote."""
        query = "SELECT partition, next_offset FROM log_relayed WHERE topic = $1"
        return {row[0]: row[1] for row in await self.database.pool.fetch(query, self.owner[1])}

    async def starts(self, partitions: Collection[int]) -> dict[int, Start]:
        watermarks = await self.database.pool.fetch(_READ_WATERMARKS, *self.owner)
        offsets = {row["partition"]: row["next_offset"] for row in watermarks}
        starts = {partition: Start(offsets.get(partition, 0)) for partition in partitions}
        for partition, key, offset in await self.database.pool.fetch(_READ_POSITIONS, *self.owner):
            if partition in starts:
                starts[partition].done[key] = offset
        return starts

    async def store_watermarks(self, offsets: Mapping[int, int]) -> None:
        await self.database.pool.execute(
            _STORE_WATERMARKS, *self.owner, [*offsets], [*offsets.values()], self.generation
        )

    async def is_done(self, record: Record, event: Event) -> bool:
        """Whether this record, or another with the same event, has had its effect."""
        at = (*self.owner, record.partition, record.key, record.offset, self.generation)
        return bool(await self.database.pool.fetchval(_IS_DONE, *at, *self._identity(event)))

    async def claim(self, connection: Connection, record: Record, event: Event) -> bool:
        """Mark the record as done in the open transaction. If it already was, roll that back."""
        return await connection.fetchval(_CLAIM, *self._at(record), *self._identity(event)) is not None

    async def skip(self, record: Record, parcel_id: str | None) -> None:
        """Pass over a duplicate, and drop the chunks that were sent again with it."""
        await self.database.pool.execute(_SKIP, *self._at(record), parcel_id and indexable(parcel_id))

    async def keep_unreadable(self, record: Record, reason: str) -> None:
        printable = reason[:2000].encode("unicode_escape").decode()
        await self.database.pool.execute(
            _KEEP_UNREADABLE, *self._at(record), record.raw_key, record.value, printable
        )

    async def keep_chunk(self, record: Record, chunk: Chunk, time: datetime) -> None:
        await self.database.pool.execute(
            _KEEP_CHUNK, *self._at(record), indexable(chunk.parcel), chunk.index, time, chunk.content
        )

    async def read_chunks(self, connection: Connection, key: str, parcel_id: str, count: int) -> list[bytes]:
        rows = await connection.fetch(_READ_CHUNKS, *self.owner, key, indexable(parcel_id), count)
        return [row["content"] for row in rows]

    async def delete_chunks(
        self, connection: Connection, key: str, parcel_id: str | None, time: datetime
    ) -> None:
        """Delete the parcel's chunks, and those of the key whose closing event never came."""
        await connection.execute(_DELETE_CHUNKS, *self.owner, key, parcel_id and indexable(parcel_id), time)

    def _identity(self, event: Event) -> tuple[str, str, str]:
        consumer, topic, event_id = self.applied_as(event) if self.applied_as else (*self.owner, event.id)
        return consumer, topic, indexable(event_id)

    def _at(self, record: Record) -> tuple[str, str, int, str, int, int, int]:
        return (*self.owner, record.partition, record.key, record.offset, record.checksum, self.generation)
