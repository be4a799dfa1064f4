"""Ends the work for a client that has left, or that has stopped reading."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SEND_SECONDS = 120


@asynccontextmanager
async def cancel_on_disconnect(
    receive: Receive, body_read: asyncio.Event | None = None
) -> AsyncIterator[None]:
    """Cancel the block and raise `ClientDisconnect` if the client leaves.

    Listening discards what is left of the request's body. Read it first, or set `body_read` once it is read.
    """

    async def listen() -> None:
        if body_read:
            await body_read.wait()
        while (await receive())["type"] != "http.disconnect":
            pass
        block.reschedule(0)

    try:
        async with asyncio.timeout(None) as block:
            listener = asyncio.create_task(listen())
            try:
                yield
            finally:
                listener.cancel()
    except TimeoutError:
        if block.expired():
            raise ClientDisconnect from None
        raise


class _ReaderStalledError(Exception):
    pass


class SendTimeout:
    """Middleware that breaks off a streamed response which the client does not read, to free what it holds."""

    def __init__(self, app: ASGIApp, seconds: float = _SEND_SECONDS) -> None:
        self._app = app
        self._seconds = seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        streaming = False

        async def send_in_time(message: Message) -> None:
            nonlocal streaming
            streaming = streaming or message.get("more_body", False)
            if not streaming:
                await send(message)
                return
            try:
                async with asyncio.timeout(self._seconds):
                    await send(message)
            except TimeoutError:
                raise _ReaderStalledError from None

        with suppress(_ReaderStalledError):  # The server closes the connection of an unfinished response.
            await self._app(scope, receive, send_in_time)
