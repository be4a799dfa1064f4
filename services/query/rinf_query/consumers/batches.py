"""Reads a decision's records in batches, so that memory does not grow with the size of a dataset."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable, Iterator
from contextlib import AsyncExitStack, aclosing, asynccontextmanager
from functools import partial
from typing import TypeVar

from rinf_chassis.kafka import Delivery
from rinf_chassis.workers import Workers
from rinf_contracts.events import Decision
from rinf_contracts.parcels import unpack

Result = TypeVar("Result")

_INLINE_BYTES = 256 * 1024
_BATCH_BYTES = 6 * 1024 * 1024
_BATCHES_AHEAD = 2
_MAX_LARGE_DECISIONS = 2
"""How many are read at once. Each holds a database connection, and small decisions need the others."""


class BatchReader:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._large_slots = asyncio.Semaphore(_MAX_LARGE_DECISIONS)

    @asynccontextmanager
    async def of(
        self, delivery: Delivery, decision: Decision, read: Callable[[Decision, bytes], Result]
    ) -> AsyncIterator[AsyncIterator[Result]]:
        """Yield the result of `read` for each batch, in order. Workers read ahead while the caller stores."""
        blocks = unpack(decision.parcel, await delivery.chunks())
        async with AsyncExitStack() as stack:
            if decision.parcel.size > _BATCH_BYTES:
                await stack.enter_async_context(self._large_slots)
                results = self._read_ahead(_split_at_lines(blocks), partial(read, decision))
            else:
                job = partial(read, decision, b"".join(blocks))
                results = _yield_one(
                    job() if decision.parcel.size <= _INLINE_BYTES else await self._workers.run(job)
                )
            yield await stack.enter_async_context(aclosing(results))

    async def _read_ahead(
        self, batches: Iterator[bytes], read: Callable[[bytes], Result]
    ) -> AsyncGenerator[Result]:
        reading: deque[asyncio.Task[Result]] = deque()
        try:
            while batch := await asyncio.to_thread(next, batches, b""):
                reading.append(asyncio.create_task(self._workers.run(partial(read, batch))))
                if len(reading) > _BATCHES_AHEAD:
                    yield await reading.popleft()
            while reading:
                yield await reading.popleft()
        finally:
            for task in reading:
                task.cancel()
            await asyncio.gather(*reading, return_exceptions=True)


async def _yield_one(result: Result) -> AsyncGenerator[Result]:
    yield result


def _split_at_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    buffer = bytearray()
    for block in blocks:
        buffer += block
        if len(buffer) >= _BATCH_BYTES and (end := buffer.rfind(b"\n", -len(block)) + 1):
            yield bytes(buffer[:end])
            del buffer[:end]
    if buffer:
        yield bytes(buffer)
