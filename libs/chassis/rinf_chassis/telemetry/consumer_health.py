"""The health of each consumer in this process, from a snapshot each second and not from each record."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass
from time import monotonic

from rinf_chassis.telemetry.reports import ConsumerStatus, Holdup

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
    def __init__(
        self,
        name: str,
        topic: str,
        *,
        stall_seconds: float,
        stored_holdups: Callable[[], Awaitable[list[Holdup]]] | None = None,
    ) -> None:
        self.name, self.topic = name, topic
        self.holdups: dict[str, Holdup] = {}
        """Those of this instance, by key. They are known even when the database cannot store them."""
        self.last_error: BaseException | None = None
        """Why it last stopped reading."""
        self._stored_holdups = stored_holdups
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
        if snapshot.reading:
            self.last_error = None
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

    async def status_of_group(self, service: str) -> ConsumerStatus:
        """Return the status, with the holdups of the consumer's other instances too."""
        return self.status(service, await self._stored_holdups() if self._stored_holdups else ())

    def status(self, service: str, stored: Iterable[Holdup] = ()) -> ConsumerStatus:
        by_record = {each.record: each for each in (*self.holdups.values(), *stored)}
        holdups = sorted(by_record.values(), key=lambda each: each.since)
        problem = self.fatal or self._describe(holdups) or self.stall or self._idleness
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
            holdups=holdups,
        )

    def _describe(self, holdups: list[Holdup]) -> str | None:
        datasets = ", ".join(each.dataset or "its next batch" for each in holdups)
        return f"The consumer {self.name} keeps failing on {datasets}." if holdups else None

    @property
    def _idleness(self) -> str | None:
        if self._snapshot.reading:
            return None
        cause = f" {type(self.last_error).__name__}: {self.last_error!s:.500}" if self.last_error else ""
        return f"The consumer {self.name} is not reading from Kafka.{cause}"

    def _pending_arrivals(self, number: int, progress: PartitionProgress) -> deque[tuple[int, float]]:
        """Return the offset and time of each snapshot since the oldest unfinished record arrived."""
        arrivals, done_to = self._arrivals.get(number, deque()), progress.done_to
        while arrivals and arrivals[0][0] <= done_to:
            arrivals.popleft()
        if not arrivals or (arrivals[-1][0] < progress.read_to and len(arrivals) < _MAX_ARRIVALS):
            arrivals.append((progress.read_to, self._now))
        return arrivals
