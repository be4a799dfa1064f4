"""A consumer's offsets, stored in the database that holds its effects."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Self

from rinf_chassis.db.batcher import Batcher
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.db.deferred import DeferredWrites, Writer, run_deferred
from rinf_chassis.kafka.placement import SplitKeyError, is_misplaced
from rinf_chassis.kafka.record import Record, indexable
from rinf_contracts.events import Chunk, Event

# A rebuild replaces the tables, and so their oid. What was worked out from the old ones must not be written.
_GENERATION = "'log_positions'::regclass::oid"

# Moves a key's position forwards only. The row stays locked until the commit, so of two instances
# that hold the same record, the second waits here and then gets no row.
_FORWARDS_ONLY = """
    ON CONFLICT (consumer, topic, partition, key)
    DO UPDATE SET last_offset = excluded.last_offset, checksum = excluded.checksum
    WHERE stored.last_offset < excluded.last_offset
"""
_ADVANCE = f"""
    advanced AS (
        INSERT INTO log_positions AS stored
        SELECT $1::text, $2::text, $3::integer, $4::text, $5::bigint, $6::bigint WHERE $7 = {_GENERATION}
        {_FORWARDS_ONLY} RETURNING true
    )
"""

_IS_DONE = f"""
    SELECT $6 <> {_GENERATION} OR EXISTS (
        SELECT FROM log_positions
        WHERE consumer = $1 AND topic = $2 AND partition = $3 AND key = $4 AND last_offset >= $5
    ) OR EXISTS (SELECT FROM log_applied_events WHERE consumer = $7 AND topic = $8 AND event_id = $9)
"""

# The time-out frees the keys if this instance freezes while it holds their rows.
_CLAIM = f"""
    WITH wanted AS (
        SELECT * FROM unnest($4::integer[], $5::text[], $6::bigint[], $7::bigint[], $8::text[], $9::text[], $10::text[])
            WITH ORDINALITY AS wanted (partition, key, last_offset, checksum, consumer, topic, event_id, number)
    ), advanced AS (
        INSERT INTO log_positions AS stored
        SELECT $1::text, $2::text, partition, key, last_offset, checksum FROM wanted WHERE $3 = {_GENERATION}
        ORDER BY partition, key
        {_FORWARDS_ONLY} RETURNING partition, key
    ), fresh AS (
        SELECT DISTINCT ON (event_id) * FROM wanted JOIN advanced USING (partition, key)
    ), applied AS (
        INSERT INTO log_applied_events SELECT consumer, topic, event_id FROM fresh ON CONFLICT DO NOTHING
        RETURNING event_id
    )
    SELECT number - 1, set_config('idle_in_transaction_session_timeout', '120s', true)
    FROM fresh JOIN applied USING (event_id)
"""

_KEY_PARTITIONS = "SELECT partition FROM log_positions WHERE consumer = $1 AND topic = $2 AND key = $3"

# Less than PostgreSQL's deadlock_timeout, so that in a deadlock the shared transaction is the one to fail.
_SHORT_LOCK_TIMEOUT = "SET LOCAL lock_timeout = '250ms'"

_SKIP = f"""
    WITH {_ADVANCE}
    DELETE FROM log_chunks USING advanced WHERE consumer = $1 AND topic = $2 AND key = $4 AND parcel = $8
"""

_STORE_CHUNK = f"""
    WITH {_ADVANCE}
    INSERT INTO log_chunks SELECT $1, $2, $4, $8, $9, $10, $11 FROM advanced
    ON CONFLICT (consumer, topic, key, parcel, index)
    DO UPDATE SET event_time = excluded.event_time, content = excluded.content
"""

_STORE_UNREADABLE = f"""
    WITH {_ADVANCE}
    INSERT INTO log_unreadable_records SELECT $1, $2, $3, $5, $8, $9, $10 FROM advanced ON CONFLICT DO NOTHING
"""

_STORE_ORIGIN = f"""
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
class StartPosition:
    """Where to read a partition from, and the last offset done for each key that is further on."""

    offset: int
    done: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Positions:
    """Reads and moves the offsets. Once a rebuild has replaced the tables that it opened, it changes nothing."""

    database: Database
    owner: tuple[str, str]
    """The consumer's name and the topic's."""
    generation: int
    replay_ends: Mapping[int, int]
    applied_as: Callable[[Event], tuple[str, str, str]] | None = None
    """The consumer, topic and id under which an event counts as applied, if not its own."""
    partitions: int | None = None
    """The number by which keys are placed now. A record that stands elsewhere was written before that changed."""

    @classmethod
    async def open(
        cls, database: Database, owner: tuple[str, str], cluster: str, extent: Mapping[int, range]
    ) -> Self:
        """Bind to the schema's current tables. The first time for a schema, store where the topic ends."""
        ends = [extent[number].stop for number in sorted(extent)]
        ((generation, first_ends),) = await database.pool.fetch(_STORE_ORIGIN, *owner, cluster, ends)
        return cls(database, owner, generation, dict(enumerate(first_ends)))

    async def are_replaced(self) -> bool:
        return bool(await self.database.pool.fetchval(f"SELECT {_GENERATION}") != self.generation)

    def is_replay(self, record: Record) -> bool:
        return record.offset < self.replay_ends.get(record.partition, 0)

    async def relayed(self) -> dict[int, int]:
        """Return the offset in each partition after the last record that this schema's outbox wrote."""
        query = "SELECT partition, next_offset FROM log_relayed WHERE topic = $1"
        return {row[0]: row[1] for row in await self.database.pool.fetch(query, self.owner[1])}

    async def starts(self, partitions: Collection[int]) -> dict[int, StartPosition]:
        watermarks = await self.database.pool.fetch(_READ_WATERMARKS, *self.owner)
        offsets = {row["partition"]: row["next_offset"] for row in watermarks}
        starts = {partition: StartPosition(offsets.get(partition, 0)) for partition in partitions}
        for partition, key, offset in await self.database.pool.fetch(_READ_POSITIONS, *self.owner):
            if partition in starts:
                starts[partition].done[key] = offset
        return starts

    async def store_watermarks(self, offsets: Mapping[int, int]) -> None:
        await self.database.pool.execute(
            _STORE_WATERMARKS, *self.owner, [*offsets], [*offsets.values()], self.generation
        )

    async def is_done(self, record: Record, event: Event) -> bool:
        """Return whether this record, or another with the same event, has had its effect."""
        at = (*self.owner, record.partition, record.key, record.offset, self.generation)
        ((done,),) = await self.database.look_up(_IS_DONE, *at, *self._identity(event))
        return bool(done)

    async def claim(self, connection: Connection, wanted: Sequence[tuple[Record, Event]]) -> set[int]:
        """Mark records of different keys as done in the open transaction. Return the indexes of the new ones."""
        rows = [(*self._at(record)[2:-1], *self._identity(event)) for record, event in wanted]
        claimed = await connection.fetch(_CLAIM, *self.owner, self.generation, *zip(*rows, strict=True))
        for index, _ in claimed:
            await self._require_order(connection, wanted[index][0])
        return {row[0] for row in claimed}

    async def _require_order(self, connection: Connection, record: Record) -> None:
        """Refuse a record from a key's former partition once the key has been read in another."""
        if self.partitions and is_misplaced(record, self.partitions):
            rows = await connection.fetch(_KEY_PARTITIONS, *self.owner, record.key)
            if len(rows) > 1:
                raise SplitKeyError.of(record.key, [row["partition"] for row in rows])

    @cached_property
    def commit_batched(self) -> Batcher[tuple[Record, Event, DeferredWrites], bool]:
        """Commits an event's writes with its position, and returns whether it was new. It gives up on a held lock."""
        return Batcher(self._commit)

    async def _commit(self, events: list[tuple[Record, Event, DeferredWrites]]) -> list[bool]:
        async with self.database.transaction() as connection:
            await connection.execute(_SHORT_LOCK_TIMEOUT)
            claimed = await self.claim(connection, [each[:2] for each in events])
            await run_deferred(connection, (events[index][2] for index in sorted(claimed)))
        return [index in claimed for index in range(len(events))]

    async def skip(self, record: Record, parcel_id: str | None) -> None:
        """Pass over a duplicate, and drop the chunks that were sent again with it."""
        await self.database.pool.execute(_SKIP, *self._at(record), parcel_id and indexable(parcel_id))

    async def store_unreadable(self, record: Record, reason: str) -> None:
        printable = reason[:2000].encode("unicode_escape").decode()
        await self.database.pool.execute(
            _STORE_UNREADABLE, *self._at(record), record.raw_key, record.value, printable
        )

    async def store_chunk(self, record: Record, chunk: Chunk, time: datetime) -> None:
        await self.database.pool.execute(
            _STORE_CHUNK, *self._at(record), indexable(chunk.parcel), chunk.index, time, chunk.content
        )

    async def read_chunks(self, connection: Connection, key: str, parcel_id: str, count: int) -> list[bytes]:
        rows = await connection.fetch(_READ_CHUNKS, *self.owner, key, indexable(parcel_id), count)
        return [row["content"] for row in rows]

    async def delete_chunks(
        self, connection: Writer, key: str, parcel_id: str | None, time: datetime
    ) -> None:
        """Delete the parcel's chunks, and those of the key whose closing event never came."""
        await connection.execute(_DELETE_CHUNKS, *self.owner, key, parcel_id and indexable(parcel_id), time)

    def _identity(self, event: Event) -> tuple[str, str, str]:
        consumer, topic, event_id = self.applied_as(event) if self.applied_as else (*self.owner, event.id)
        return consumer, topic, indexable(event_id)

    def _at(self, record: Record) -> tuple[str, str, int, str, int, int, int]:
        return (*self.owner, record.partition, record.key, record.offset, record.checksum, self.generation)
