"""Middleware that responds with 503 to a request that is cancelled because the service stops."""

import asyncio

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.http.problems import unavailable


class UnavailableOnShutdown:
    """Without it, uvicorn responds with 500, and a client that waits for a decision would give up."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        response_started = scope["type"] != "http"

        async def tracking_send(message: Message) -> None:
            nonlocal response_started
            response_started = True
            await send(message)

        try:
            await self._app(scope, receive, tracking_send)
        except asyncio.CancelledError:
            if response_started:
                raise
            problem = unavailable("service-unavailable", "The service is restarting. Try again shortly.")
            await problem.response()(scope, receive, send)
