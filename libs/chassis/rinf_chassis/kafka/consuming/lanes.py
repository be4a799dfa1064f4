"""One queue for each key of a partition: in order within a key, concurrent across keys."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from rinf_chassis.kafka.consuming.positions import StartPosition
from rinf_chassis.kafka.record import Record

Process = Callable[[Record], Awaitable[None]]
# Given a partition, a key and offsets: the key's first records among them, and the offsets that remain.
Refetch = Callable[[int, str, range], Awaitable[tuple[list[Record], range]]]


@dataclass
class MemoryBudget:
    """The bytes that may wait in memory, in one lane and in all the lanes of a consumer."""

    per_lane: int = 16 * 1024 * 1024
    free: int = 64 * 1024 * 1024


@dataclass
class _Lane:
    records: deque[Record] = field(default_factory=deque)
    size: int = 0
    # The offsets among which this key has records that did not fit. They come after `records`.
    overflow: range = range(0)

    @property
    def first_unfinished(self) -> int:
        return self.records[0].offset if self.records else self.overflow.start


class Lanes:
    """The queues of one partition. They never block: a full one notes its offsets, and refetches them later."""

    def __init__(
        self,
        partition: int,
        start: StartPosition,
        *,
        budget: MemoryBudget,
        process: Process,
        refetch: Refetch,
    ) -> None:
        self.next_offset = start.offset
        self._partition = partition
        self._done = start.done
        self._budget = budget
        self._process = process
        self._refetch = refetch
        self._lanes: dict[str, _Lane] = {}
        self.tasks: set[asyncio.Task[None]] = set()

    @property
    def watermark(self) -> int:
        """Every record before this offset is done."""
        return min((lane.first_unfinished for lane in self._lanes.values()), default=self.next_offset)

    @property
    def unfinished(self) -> dict[str, int]:
        return {key: lane.first_unfinished for key, lane in self._lanes.items()}

    def accept(self, record: Record) -> None:
        if record.offset < self.next_offset:
            return
        self.next_offset = record.offset + 1
        if record.offset <= self._done.get(record.key, -1):
            return
        if (lane := self._lanes.get(record.key)) is None:
            self._open(record)
        elif lane.overflow:
            lane.overflow = range(lane.overflow.start, self.next_offset)
        elif record.size > min(self._budget.per_lane - lane.size, self._budget.free):
            lane.overflow = range(record.offset, self.next_offset)
        else:
            self._hold(lane, record)

    def _open(self, record: Record) -> None:
        lane = self._lanes[record.key] = _Lane()
        self._hold(lane, record)
        task = asyncio.create_task(self._drain(record.key, lane))
        self.tasks.add(task)
        task.add_done_callback(self.tasks.discard)
        task.add_done_callback(lambda _: self._release(lane, lane.size))

    async def _drain(self, key: str, lane: _Lane) -> None:
        """Process the lane's records. If cancelled, the lane stays, so that the watermark never passes them."""
        while lane.records or lane.overflow:
            if lane.records:
                await self._process(lane.records[0])
                self._release(lane, lane.records.popleft().size)
            else:
                records, remaining = await self._refetch(self._partition, key, lane.overflow)
                # The overflow may have grown meanwhile.
                lane.overflow = range(remaining.start, lane.overflow.stop)
                for record in records:
                    self._hold(lane, record)
        del self._lanes[key]

    def _hold(self, lane: _Lane, record: Record) -> None:
        lane.records.append(record)
        lane.size += record.size
        self._budget.free -= record.size

    def _release(self, lane: _Lane, size: int) -> None:
        lane.size -= size
        self._budget.free += size
