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
_LARGE_DECISIONS_AT_ONCE = 2
"""Each holds a database connection while its batches are read, and small decisions need the others."""


class Batches:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._turns = asyncio.Semaphore(_LARGE_DECISIONS_AT_ONCE)

    @asynccontextmanager
    async def of(
        self, delivery: Delivery, decision: Decision, read: Callable[[Decision, bytes], Result]
    ) -> AsyncIterator[AsyncIterator[Result]]:
        """What `read` makes of each batch, in order. Workers read on while the caller stores the last one."""
        blocks = unpack(decision.parcel, await delivery.chunks())
        async with AsyncExitStack() as stack:
            if decision.parcel.size > _BATCH_BYTES:
                await stack.enter_async_context(self._turns)
                results = self._read_ahead(_whole_lines(blocks), partial(read, decision))
            else:
                job = partial(read, decision, b"".join(blocks))
                results = _only(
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


async def _only(result: Result) -> AsyncGenerator[Result]:
    yield result


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for block in blocks:
        held += block
        if len(held) >= _BATCH_BYTES and (end := held.rfind(b"\n", -len(block)) + 1):
            yield bytes(held[:end])
            del held[:end]
    if held:
        yield bytes(held)
