"""A request that is cut off because the service stops is told to try again."""

import asyncio

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.http.problems import unavailable


class AnswerWhenStopped:
    """Left alone, uvicorn answers 500, and a client that waits for a decision would give up."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answering = scope["type"] != "http"

        async def send_and_note(message: Message) -> None:
            nonlocal answering
            answering = True
            await send(message)

        try:
            await self._app(scope, receive, send_and_note)
        except asyncio.CancelledError:
            if answering:
                raise
            problem = unavailable("service-unavailable", "The service is restarting. Try again shortly.")
            await problem.response()(scope, receive, send)
