"""The worker process and the result cache behind the endpoints that compute for a long time."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from contextlib import AsyncExitStack
from types import ModuleType
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

from rinf_chassis.http.problems import unavailable
from rinf_chassis.workers import WorkerDiedError, Workers

Result = TypeVar("Result")

_MAX_QUEUED_JOBS = 16


class LazyWorker:
    """One low-priority process. `interrupted` and `busy` are the code and the detail of a 503 response."""

    def __init__(
        self,
        stack: AsyncExitStack,
        preload: ModuleType,
        interrupted: tuple[str, str],
        busy: tuple[str, str] | None = None,
    ) -> None:
        self._workers = Workers(1, preload=preload.__name__, niceness=5)
        self._interrupted, self._busy, self._queued = interrupted, busy, 0
        stack.push_async_exit(self._workers)  # Not entered, so the process starts with the first job.

    async def run(self, job: Callable[[], Result]) -> Result:
        if self._busy and self._queued >= _MAX_QUEUED_JOBS:
            raise unavailable(*self._busy)
        self._queued += 1
        try:
            return await self._workers.run(job)
        except WorkerDiedError as error:
            raise unavailable(*self._interrupted) from error
        finally:
            self._queued -= 1


class ResultCache(Generic[Result]):
    """A FIFO cache in which equal requests share the work. Ask for admission in `compute`, so that a hit needs none."""

    def __init__(self, max_size: int) -> None:
        self._max_size = max_size
        self._locks = WeakValueDictionary[Hashable, asyncio.Lock]()
        self._results: dict[Hashable, Result] = {}

    async def get(
        self,
        key: Hashable,
        compute: Callable[[], Awaitable[Result]],
        key_of: Callable[[Result], Hashable] | None = None,
    ) -> Result:
        """Return the result for `key`. A new one is stored under `key_of(result)`, if that is given."""
        if key not in self._results:
            async with self._locks.setdefault(key, asyncio.Lock()):
                if key not in self._results:
                    result = await compute()
                    key = key_of(result) if key_of else key
                    self._results[key] = result
                    if len(self._results) > self._max_size:
                        del self._results[next(iter(self._results))]
        return self._results[key]
