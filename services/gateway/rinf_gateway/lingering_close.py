"""Lets a client that is refused in mid-upload read the refusal."""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LINGER_SECONDS = 30


class LingeringClose:
    """Sends the response at once, but ends it only when the rest of the request's body has been discarded.

    Most clients read nothing until they have sent everything, and closing on unread bytes resets the connection.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):
            await self._app(scope, receive, send)
            return
        unread = True

        async def tracking_receive() -> Message:
            nonlocal unread
            message = await receive()
            unread = unread and message.get("more_body", False)
            return message

        async def send_and_linger(message: Message) -> None:
            if unread and message["type"] == "http.response.body" and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LINGER_SECONDS):
                        while unread:
                            await tracking_receive()
                message = {"type": "http.response.body"}
            await send(message)

        await self._app(scope, tracking_receive, send_and_linger)
