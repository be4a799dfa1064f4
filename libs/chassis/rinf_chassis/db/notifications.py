"""Wakes waiters on `pg_notify`, through one connection that reconnects by itself."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from rinf_chassis.db.connection import connect
from rinf_chassis.retries import cancel_tasks, retry_with_backoff

Found = TypeVar("Found")

_PING_SECONDS = 5.0

SCHEMA_REPLACED = "rinf_schema_replaced"
"""The channel on which a rebuild wakes every waiter, since the new tables may hold what they wait for."""

DECIDED = "rinf_decided"
"""The channel that carries the id of each submission whose decision has become readable."""

DOCUMENT_STORED = "rinf_document_stored"
"""The channel that carries the id of each document upload or withdrawal that the archive has, and its versions."""

DOCUMENT_CHECKED = "rinf_document_checked"
"""The channel that carries that id once the dataset's findings take account of it."""


class Watch:
    """A hint that something may have changed. Read the state, wait, and read it again."""

    def __init__(self) -> None:
        self._woken = asyncio.Event()
        self.message = ""
        """What followed the key and a line break in the latest notification."""

    def wake(self) -> None:
        self._woken.set()

    async def wait(self, timeout: float) -> bool:
        """Return True once woken, even if that was before this call, or False after `timeout` seconds."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                await self._woken.wait()
        woken = self._woken.is_set()
        self._woken.clear()
        return woken

    async def wait_for(self, read: Callable[[], Awaitable[Found | None]], *, seconds: float) -> Found | None:
        """Return what `read` finds, now or after a wake-up, or None once the time is up."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        while (found := await read()) is None and (left := deadline - clock()) > 0:
            await self.wait(left)
        return found


class NotificationListener:
    def __init__(self, url: str) -> None:
        self._url = url
        self._watches: dict[str, dict[str, set[Watch]]] = {}
        self._wakeup = Watch()
        self._task: asyncio.Task[None] | None = None

    @contextmanager
    def watch(self, channel: str, key: str) -> Iterator[Watch]:
        if self._task is None:
            self._task = asyncio.create_task(self._keep_listening())
        if channel not in self._watches:
            self._watches[channel] = {}
            self._wakeup.wake()
        watch = Watch()
        same_key = self._watches[channel].setdefault(key, set())
        same_key.add(watch)
        try:
            yield watch
        finally:
            same_key.remove(watch)
            if not same_key:
                del self._watches[channel][key]

    async def close(self) -> None:
        await cancel_tasks([self._task])
        self._task = None

    async def _keep_listening(self) -> None:
        while True:
            await retry_with_backoff(self._listen_until_closed, what="Listening to PostgreSQL")

    async def _listen_until_closed(self) -> None:
        connection = await connect(self._url, command_timeout=_PING_SECONDS)
        connection.add_termination_listener(lambda _: self._wakeup.wake())
        listening: set[str] = set()
        try:
            await connection.add_listener(SCHEMA_REPLACED, self._on_schema_replaced)
            while not connection.is_closed():
                for channel in self._watches.keys() - listening:
                    await connection.add_listener(channel, self._on_notification)
                    listening.add(channel)
                    self._wake_all(channel)
                if not await self._wakeup.wait(_PING_SECONDS):
                    await connection.execute("SELECT 1")
        finally:
            connection.terminate()

    def _on_notification(self, _connection: object, _process: int, channel: str, payload: object) -> None:
        key, _, message = str(payload).partition("\n")
        for watch in self._watches[channel].get(key, ()):
            watch.message = message
            watch.wake()

    def _on_schema_replaced(self, *_: object) -> None:
        for channel in self._watches:
            self._wake_all(channel)

    def _wake_all(self, channel: str) -> None:
        """Wake every watch of the channel, since what was sent while nobody listened is lost."""
        for same_key in self._watches[channel].values():
            for watch in same_key:
                watch.wake()
