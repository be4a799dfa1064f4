"""Runs the making of documents in worker processes."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from contextlib import AsyncExitStack
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from rinf_chassis.http.problems import unavailable
from rinf_chassis.workers import WorkerDied, Workers
from rinf_query.api.reports.pdf import typesetting

Result = TypeVar("Result")

_MOST_WAITING = 16
_REMEMBERED = 16


class Press:
    def __init__(self, stack: AsyncExitStack) -> None:
        # Not entered, which would start a process before anyone has asked for a document.
        self._workers = Workers(1, preload=typesetting.__name__, niceness=5)
        stack.push_async_exit(self._workers)
        self._waiting = 0

    async def run(self, job: Callable[[], Result]) -> Result:
        if self._waiting >= _MOST_WAITING:
            raise unavailable(
                "printing-busy", "Too many documents are waiting to be made. Try again shortly."
            )
        self._waiting += 1
        try:
            return await self._workers.run(job)
        except WorkerDied as error:
            raise unavailable("printing-interrupted", "The document was interrupted. Try again.") from error
        finally:
            self._waiting -= 1


class RememberingPress(Press):
    def __init__(self, stack: AsyncExitStack) -> None:
        super().__init__(stack)
        self._turn = asyncio.Lock()
        self._printed: dict[Hashable, tuple[int, bytes]] = {}

    async def once(
        self, key: Hashable, make: Callable[[], Awaitable[tuple[int, bytes]]]
    ) -> tuple[int, bytes]:
        """A dataset's version and its document. One at a time, so that those who ask the same share the work."""
        if key not in self._printed:
            async with self._turn:
                if key not in self._printed:
                    self._printed[key] = await make()
                    if len(self._printed) > _REMEMBERED:
                        del self._printed[next(iter(self._printed))]
        return self._printed[key]


class Presses:
    """Apart, so that what anyone may ask for never holds up a seal, nor a whole network a route book."""

    def __init__(self, stack: AsyncExitStack) -> None:
        self.seals, self.route_books, self.statements = Press(stack), Press(stack), RememberingPress(stack)


async def _presses(request: Request) -> Presses:
    presses: Presses = request.app.state.presses
    return presses


OwnPresses = Annotated[Presses, Depends(_presses)]
