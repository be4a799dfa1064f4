"""One event as a handler receives it, with its chunks and its transaction."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from rinf_chassis.db.database import Connection
from rinf_chassis.db.deferred import DeferredWrites, Writer, run_deferred
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.record import Record
from rinf_contracts.events import Event
from rinf_contracts.parcels import Parcel

_MAX_BATCHED_PARCEL_BYTES = 256 * 1024


class _AlreadyDone(BaseException):
    """Another instance has applied the event. Not an Exception, so that no handler catches it as an error."""


class Delivery:
    def __init__(self, event: Event, record: Record, positions: Positions) -> None:
        self.event = event
        self._record = record
        self._positions = positions
        parcel = getattr(event.data, "parcel", None)
        self._parcel = parcel if isinstance(parcel, Parcel) else None
        self._parcel_id = self._parcel.id if self._parcel else None
        self._connection: Connection | None = None
        self._committed = False

    @property
    def is_replay(self) -> bool:
        """Whether the event was on the log before the schema's first start, or comes in a rebuild."""
        return self._positions.is_replay(self._record)

    async def chunks(self) -> list[bytes]:
        """Return the contents of the parcel's chunks, in order. `unpack` detects a missing one."""
        if self._parcel is None or not self._parcel.chunks:
            return []
        wanted = (self._record.key, self._parcel.id, self._parcel.chunks)
        if self._connection is not None:
            return await self._positions.read_chunks(self._connection, *wanted)
        async with self._positions.database.pool.acquire() as connection:
            contents = await self._positions.read_chunks(connection, *wanted)
        if len(contents) < self._parcel.chunks and await self._positions.is_done(self._record, self.event):
            raise _AlreadyDone
        return contents

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """Commit the handler's writes together with the position. Do slow work before opening it."""
        if self._committed or self._connection is not None:
            raise RuntimeError("A delivery has one transaction")
        async with self._positions.database.transaction() as connection:
            if not await self._positions.claim(connection, [(self._record, self.event)]):
                raise _AlreadyDone
            self._connection = connection
            try:
                yield connection
            finally:
                self._connection = None
            # Last, because it also raises if the handler swallowed an SQL error: COMMIT would not.
            await self._delete_chunks(connection)
        self._committed = True

    @asynccontextmanager
    async def writes(self) -> AsyncIterator[Writer]:
        """Like `transaction`, for a handler that only writes. Small events of different keys then share a commit."""
        if self._committed or (self._parcel and self._parcel.size > _MAX_BATCHED_PARCEL_BYTES):
            async with self.transaction() as connection:
                yield connection
            return
        yield (deferred := DeferredWrites())
        await self._delete_chunks(deferred)
        try:
            was_new = await self._positions.commit_batched((self._record, self.event, deferred))
        except Exception:
            # Retry alone, where no other event can fail it, and it can wait for a lock without blocking others.
            async with self.transaction() as connection:
                await run_deferred(connection, [deferred])
            return
        if not was_new:
            raise _AlreadyDone
        self._committed = True

    async def _delete_chunks(self, connection: Writer) -> None:
        await self._positions.delete_chunks(connection, self._record.key, self._parcel_id, self.event.time)

    async def deliver_to(self, handle: "Handler") -> None:
        """Run the handler once, unless the event is done. When this returns, the event has had its effect, once."""
        try:
            if await self._positions.is_done(self._record, self.event):
                raise _AlreadyDone
            await handle(self)
            if not self._committed:
                async with self.writes():
                    pass
        except* _AlreadyDone:
            await self._positions.skip(self._record, self._parcel_id)


Handler = Callable[[Delivery], Awaitable[None]]
