"""The health of each consumer in this process, from a snapshot each second and not from each record."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from time import monotonic

from rinf_chassis.telemetry.reports import ConsumerStatus

STUCK_SECONDS = 180.0
"""How long a consumer may read nothing. By then it has tried several new Kafka clients by itself."""
_SNAPSHOT_SECONDS = 1.0
_SERVER_PROBE_SECONDS = 15.0
_MAX_ARRIVALS = 3600

RUNNING_CONSUMERS: set["ConsumerHealth"] = set()


@dataclass(frozen=True)
class PartitionProgress:
    """How far a partition has been read and processed."""

    read_to: int
    end: int
    unfinished: Mapping[str, int]
    """The first unfinished offset of each key that has one."""

    @property
    def done_to(self) -> int:
        return min(self.unfinished.values(), default=self.read_to)


@dataclass(frozen=True, kw_only=True)
class LagSnapshot:
    partitions: Mapping[int, PartitionProgress]
    reading: bool
    excused: bool = False
    """The consumer is catching up, or refuses its database. A restart would fix neither."""
    task_died: bool = False


class ConsumerHealth:
    def __init__(self, name: str, topic: str, *, stall_seconds: float) -> None:
        self.name, self.topic = name, topic
        self._stall_seconds = stall_seconds
        self._snapshot = LagSnapshot(partitions={}, reading=False)
        self._now = self._last_ok = monotonic()
        self._lanes: dict[tuple[str, int], float] = {}
        self._arrivals: dict[int, deque[tuple[int, float]]] = {}

    async def keep(
        self, snapshot: Callable[[], LagSnapshot], servers_reachable: Callable[[], Awaitable[bool]]
    ) -> None:
        RUNNING_CONSUMERS.add(self)
        try:
            probed = monotonic()
            while True:
                self.note(snapshot(), monotonic())
                if self._now - max(probed, self._last_ok) > _SERVER_PROBE_SECONDS:
                    if not await servers_reachable():
                        self.excuse(monotonic())
                    probed = monotonic()
                await asyncio.sleep(_SNAPSHOT_SECONDS)
        finally:
            RUNNING_CONSUMERS.discard(self)

    def note(self, snapshot: LagSnapshot, now: float) -> None:
        self._snapshot, self._now = snapshot, now
        if snapshot.reading or snapshot.excused:
            self.excuse(now)
        lanes = (lane for progress in snapshot.partitions.values() for lane in progress.unfinished.items())
        self._lanes = {lane: self._lanes.get(lane, now) for lane in lanes}
        self._arrivals = {
            number: self._pending_arrivals(number, progress)
            for number, progress in snapshot.partitions.items()
            if progress.unfinished
        }

    def excuse(self, now: float) -> None:
        """Restart the stuck timer: until `now`, the consumer was reading or had a reason not to."""
        self._last_ok = now

    @property
    def fatal(self) -> str | None:
        """The error that only a restart may fix, if any."""
        if self._snapshot.task_died:
            return f"A task of the consumer {self.name} has died."
        if (seconds := self._now - self._last_ok) > STUCK_SECONDS:
            return (
                f"The consumer {self.name} has read nothing for {seconds:.0f} s, "
                "although Kafka and PostgreSQL answer."
            )
        return None

    @property
    def stall(self) -> str | None:
        for (key, _), since in sorted(self._lanes.items(), key=lambda lane: lane[1]):
            if (seconds := self._now - since) > self._stall_seconds:
                return f"The consumer {self.name} has made no progress on {key} for {seconds:.0f} s."
        return None

    def status(self, service: str) -> ConsumerStatus:
        idle = None if self._snapshot.reading else f"The consumer {self.name} is not reading from Kafka."
        problem = self.fatal or self.stall or idle
        oldest = min((arrivals[0][1] for arrivals in self._arrivals.values()), default=self._now)
        return ConsumerStatus(
            name=self.name,
            service=service,
            topic=self.topic,
            healthy=problem is None,
            problem=problem,
            lag=sum(
                max(each.end, each.read_to) - each.done_to for each in self._snapshot.partitions.values()
            ),
            oldest_pending_seconds=round(self._now - oldest, 1),
        )

    def _pending_arrivals(self, number: int, progress: PartitionProgress) -> deque[tuple[int, float]]:
        """Return the offset and time of each snapshot since the oldest unfinished record arrived."""
        arrivals, done_to = self._arrivals.get(number, deque()), progress.done_to
        while arrivals and arrivals[0][0] <= done_to:
            arrivals.popleft()
        if not arrivals or (arrivals[-1][0] < progress.read_to and len(arrivals) < _MAX_ARRIVALS):
            arrivals.append((progress.read_to, self._now))
        return arrivals
