"""Keeps worker processes within the memory of their container.

Kubernetes kills a whole container when one of its processes exhausts the memory, so a job must be stopped
before the kernel notices it.
"""

import asyncio
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import psutil

_LIMIT_FILES = {"": "memory.max", "memory": "memory.limit_in_bytes"}
"""By the controller's name in /proc/self/cgroup: version 2 gives none."""


class MemoryLimitError(Exception):
    """A job needs more than the whole budget."""


class PreemptedError(Exception):
    """A job fits the budget, but not beside those that started before it."""


@dataclass(eq=False)
class Allocation:
    """What one job takes of a budget."""

    used: int = 0
    ended: asyncio.Event = field(default_factory=asyncio.Event)


class MemoryBudget:
    """The bytes that running jobs may use between them. The oldest job may use them all, so it always ends."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self._allocations: list[Allocation] = []

    @contextmanager
    def allocation(self) -> Iterator[Allocation]:
        self._allocations.append(allocation := Allocation())
        try:
            yield allocation
        finally:
            self._allocations.remove(allocation)
            allocation.ended.set()

    def charge(self, allocation: Allocation, used: int) -> None:
        """Record a job's present use. Raises `MemoryLimitError` or `PreemptedError` if it must be stopped."""
        if used > self.limit:
            raise MemoryLimitError
        if used + sum(older.used for older in self._older_than(allocation)) > self.limit:
            allocation.used = 0
            raise PreemptedError
        allocation.used = used

    async def wait_for_older(self, allocation: Allocation) -> None:
        for older in self._older_than(allocation):
            await older.ended.wait()

    def _older_than(self, allocation: Allocation) -> list[Allocation]:
        return self._allocations[: self._allocations.index(allocation)]


def available_memory(root: Path = Path("/")) -> int:
    """Return the lowest limit of this process's control groups, or else the machine's memory, in bytes."""
    limits = [psutil.virtual_memory().total]
    for file in _limit_files(root):
        with suppress(OSError, ValueError):  # No such group is mounted, or its limit is "max".
            limits.append(int(file.read_text()))
    return min(limits)


def _limit_files(root: Path) -> Iterator[Path]:
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controller, path = line.split(":", 2)
            if name := _LIMIT_FILES.get(controller):
                group = PurePosixPath(path.lstrip("/"))
                for each in (group, *group.parents):
                    yield root / "sys/fs/cgroup" / controller / each / name


def resident_bytes(pid: int) -> int:
    """Return the memory of a process and of those that its main thread started, or 0 if it has exited."""
    used = 0
    with suppress(psutil.Error, OSError):
        used = psutil.Process(pid).memory_info().rss
        # psutil would find the children by reading every process of the machine.
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        used += sum(resident_bytes(int(child)) for child in children)
    return used


def limit_own_growth(limit: int) -> None:
    """Make an allocation fail that would pass the limit at one stroke, and be the kernel's first victim."""
    if sys.platform == "linux":
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        with suppress(ValueError):  # The hard limit is lower already.
            resource.setrlimit(resource.RLIMIT_DATA, (psutil.Process().memory_info().data + limit, hard))
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")
