"""Middleware that responds with 413 to a body that is too large, before it is held in memory."""

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.http.problems import Problem
from rinf_chassis.settings import RequestLimits
from rinf_contracts.limits import in_words

MAX_BODY_BYTES_KEY = "x-max-body-bytes"
"""The key in an endpoint's `openapi_extra` that overrides the default limit."""


class SizeLimit:
    """Limits every body but one that is declared as binary: such an endpoint streams and limits it by itself."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._default = RequestLimits().max_json_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        size = 0

        async def receive_within_limit() -> Message:
            nonlocal size
            # The endpoint has been matched by the time that the body is read.
            if (limit := self._limit(scope)) is None:
                return await receive()
            if size == 0:
                _require_within(limit, int(Headers(scope=scope).get("content-length", 0)))
            message = await receive()
            size += len(message.get("body", b""))
            _require_within(limit, size)
            return message

        has_body = scope["type"] == "http" and scope["method"] not in ("GET", "HEAD")
        await self._app(scope, receive_within_limit if has_body else receive, send)

    def _limit(self, scope: Scope) -> int | None:
        extra = getattr(scope.get("route"), "openapi_extra", None) or {}
        if MAX_BODY_BYTES_KEY in extra:
            return int(extra[MAX_BODY_BYTES_KEY])
        forms = extra.get("requestBody", {}).get("content", {}).values()
        takes_file = any(form.get("schema", {}).get("format") == "binary" for form in forms)
        return None if takes_file else self._default


def _require_within(limit: int, size: int) -> None:
    if size > limit:
        raise Problem(
            413, "too-large", f"The body is larger than the limit of {in_words(limit)}.", limit_bytes=limit
        )
