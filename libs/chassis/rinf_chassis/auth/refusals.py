"""Middleware that records every 401 and 403 in the audit trail."""

import asyncio
import logging

from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.auth.audit import Action, record
from rinf_chassis.auth.shared_buckets import SharedBuckets
from rinf_chassis.db.database import DATABASE_ERRORS
from rinf_chassis.http.token_buckets import client_address
from rinf_chassis.settings import RequestLimits

_logger = logging.getLogger(__name__)
_HOUR = 3600
_MAX_FLOODING_ADDRESSES = 5


class RecordRefusals:
    """The trail is kept for ever, so anonymous refusals are rate-limited. Those over the limit are only counted."""

    def __init__(self, app: ASGIApp) -> None:
        limit = RequestLimits().anonymous_refusals_per_hour
        self._app = app
        self._per_address = SharedBuckets("refusals", limit, _HOUR)
        self._all_anonymous = SharedBuckets("all refusals", limit * _MAX_FLOODING_ADDRESSES, _HOUR)
        self._unrecorded = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def record_and_send(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] in (401, 403):
                await self._record(Request(scope), message["status"])
            await send(message)

        await self._app(scope, receive, record_and_send)

    async def _record(self, request: Request, status: int) -> None:
        caller = getattr(request.state, "caller", None)
        if caller is None and (
            self._per_address.take(request, client_address(request)) or self._all_anonymous.take(request, "")
        ):
            self._unrecorded += 1
            return
        details = {"status": status, "problem": getattr(request.state, "problem", None)}
        unrecorded, self._unrecorded = self._unrecorded, 0
        if unrecorded:
            details["unrecorded_before"] = unrecorded
        # Text from an anonymous caller is not stored.
        subject = _dataset(request) if caller else None
        try:
            async with asyncio.timeout(5):
                pool = request.app.state.database.pool
                await record(pool, Action.REFUSAL, request=request, subject=subject, details=details)
        except DATABASE_ERRORS as error:
            self._unrecorded += unrecorded + 1
            _logger.warning("A refusal could not be recorded: %r", error)


def _dataset(request: Request) -> str | None:
    return request.path_params.get("name") if "/datasets/" in request.scope["path"] else None
