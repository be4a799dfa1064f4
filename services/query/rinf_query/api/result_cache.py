"""The result cache behind the endpoints that compute for a long time."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

Result = TypeVar("Result")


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
