"""How far a consumer has come, kept in the database that holds its effects."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from rinf_chassis.database import Connection, Database
from rinf_chassis.log.record import Record, indexable
from rinf_contracts.events import Chunk

# Moves a key's position forwards only. The row stays locked until the commit, so of two instances
# that hold the same record, the second waits here and then gets no row.
_ADVANCE = """
    advanced AS (
        INSERT INTO log_positions AS stored VALUES ($1, $2, $3, $4, $5)
        ON CONFLICT (consumer, topic, partition, key) DO UPDATE SET last_offset = excluded.last_offset
        WHERE stored.last_offset < excluded.last_offset
        RETURNING true
    )
"""

_IS_DONE = """
    SELECT EXISTS (
        SELECT FROM log_positions
        WHERE consumer = $1 AND topic = $2 AND partition = $3 AND key = $4 AND last_offset >= $5
    ) OR EXISTS (SELECT FROM log_applied_events WHERE consumer = $1 AND topic = $2 AND event_id = $6)
"""

# The time-out frees the key if this instance freezes while it holds the row.
_CLAIM = f"""
    WITH {_ADVANCE}
    INSERT INTO log_applied_events SELECT $1, $2, $6 FROM advanced ON CONFLICT DO NOTHING
    RETURNING set_config('idle_in_transaction_session_timeout', '120s', true)
"""

_SKIP = f"""
    WITH {_ADVANCE}
    DELETE FROM log_chunks USING advanced WHERE consumer = $1 AND topic = $2 AND key = $4 AND parcel = $6
"""

_KEEP_CHUNK = f"""
    WITH {_ADVANCE}
    INSERT INTO log_chunks SELECT $1, $2, $4, $6, $7, $8, $9 FROM advanced
    ON CONFLICT (consumer, topic, key, parcel, index)
    DO UPDATE SET event_time = excluded.event_time, content = excluded.content
"""

_KEEP_UNREADABLE = f"""
    WITH {_ADVANCE}
    INSERT INTO log_unreadable_records SELECT $1, $2, $3, $5, $6, $7, $8 FROM advanced ON CONFLICT DO NOTHING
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

_STORE_WATERMARKS = """
    INSERT INTO log_watermarks AS stored SELECT $1, $2, * FROM unnest($3::integer[], $4::bigint[]) ORDER BY 3
    ON CONFLICT (consumer, topic, partition)
    DO UPDATE SET next_offset = greatest(stored.next_offset, excluded.next_offset)
"""


@dataclass
class Start:
    """Where to read a partition from, and the last offset done for each key that is further on."""

    offset: int
    done: dict[str, int] = field(default_factory=dict)


class Positions:
    def __init__(self, database: Database, *, consumer: str, topic_name: str) -> None:
        self.database = database
        self._owner = (consumer, topic_name)

    async def starts(self, partitions: Collection[int]) -> dict[int, Start]:
        watermarks = await self.database.pool.fetch(_READ_WATERMARKS, *self._owner)
        offsets = {row["partition"]: row["next_offset"] for row in watermarks}
        starts = {partition: Start(offsets.get(partition, 0)) for partition in partitions}
        for partition, key, offset in await self.database.pool.fetch(_READ_POSITIONS, *self._owner):
            if partition in starts:
                starts[partition].done[key] = offset
        return starts

    async def store_watermarks(self, offsets: Mapping[int, int]) -> None:
        await self.database.pool.execute(_STORE_WATERMARKS, *self._owner, [*offsets], [*offsets.values()])

    async def is_done(self, record: Record, event_id: str) -> bool:
        """Whether this record, or another with the same event, has had its effect."""
        return bool(await self.database.pool.fetchval(_IS_DONE, *self._at(record), indexable(event_id)))

    async def claim(self, connection: Connection, record: Record, event_id: str) -> bool:
        """Mark the record as done in the open transaction. If it already was, roll that back."""
        return await connection.fetchval(_CLAIM, *self._at(record), indexable(event_id)) is not None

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
        rows = await connection.fetch(_READ_CHUNKS, *self._owner, key, indexable(parcel_id), count)
        return [row["content"] for row in rows]

    async def delete_chunks(
        self, connection: Connection, key: str, parcel_id: str | None, time: datetime
    ) -> None:
        """Delete the parcel's chunks, and those of the key whose closing event never came."""
        await connection.execute(_DELETE_CHUNKS, *self._owner, key, parcel_id and indexable(parcel_id), time)

    def _at(self, record: Record) -> tuple[str, str, int, str, int]:
        return (*self._owner, record.partition, record.key, record.offset)
