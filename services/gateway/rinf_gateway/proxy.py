"""Streams a request to a service, and its response back.

It uses aiohttp, although the command line needs httpx. Through httpx, a request takes four times the processor time,
and over ten times with 32 requests at once.
"""

import asyncio
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import contextmanager

import aiohttp
from opentelemetry import propagate
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.types import Receive, Scope, Send
from yarl import URL

from rinf_chassis.http.disconnects import cancel_on_disconnect
from rinf_chassis.http.problems import unavailable
from rinf_gateway.path_owners import owner

_HOP_BY_HOP = {b"connection", b"keep-alive", b"transfer-encoding", b"upgrade", b"te", b"trailer", b"expect"}
_DROPPED_REQUEST_HEADERS = _HOP_BY_HOP | {
    b"x-forwarded-for",
    b"x-forwarded-proto",
    b"traceparent",
    b"tracestate",
    b"baggage",
}
_DROPPED_RESPONSE_HEADERS = _HOP_BY_HOP | {b"date", b"server"}
_MAX_BUFFERED_BYTES = 256 * 1024


def new_session() -> aiohttp.ClientSession:
    return aiohttp.ClientSession(
        # No limit on connections or time: status waits and event streams stay open for minutes.
        connector=aiohttp.TCPConnector(limit=0, keepalive_timeout=30),
        timeout=aiohttp.ClientTimeout(total=None, sock_connect=3),
        cookie_jar=aiohttp.DummyCookieJar(),
        auto_decompress=False,
        skip_auto_headers=("Accept", "Accept-Encoding", "Content-Type", "User-Agent"),
    )


async def forward(scope: Scope, receive: Receive, send: Send) -> None:
    request = Request(scope, receive)
    session: aiohttp.ClientSession = request.app.state.session
    addresses: Mapping[str, str] = request.app.state.addresses
    service = owner(scope["path"], scope["method"])
    target = (scope["raw_path"] + b"?" + scope["query_string"]).decode("latin-1").rstrip("?")
    body_read = asyncio.Event()
    body = await _body(request, body_read)
    # Cancelling closes the connection to the service, which then ends the work.
    async with cancel_on_disconnect(receive, body_read):
        with _unavailable_on_failure(service):
            upstream = await session.request(
                request.method,
                URL(addresses[service] + "/" + target.removeprefix("/"), encoded=True),
                headers=request_headers(request),
                data=body,
                allow_redirects=False,
            )
    async with upstream:
        response: Response
        # A streamed response listens for a disconnection, and would take pieces of an unread upload.
        if (
            upstream.content_length is not None and upstream.content_length <= _MAX_BUFFERED_BYTES
        ) or not body_read.is_set():
            with _unavailable_on_failure(service):
                response = Response(await upstream.read(), upstream.status)
        else:
            response = StreamingResponse(upstream.content.iter_any(), upstream.status)
        response.raw_headers = [
            (name.lower(), value)
            for name, value in upstream.raw_headers
            if name.lower() not in _DROPPED_RESPONSE_HEADERS
        ]
        await response(scope, receive, send)


@contextmanager
def _unavailable_on_failure(service: str) -> Iterator[None]:
    """Turn a connection that fails, or breaks off, into a 503."""
    try:
        yield
    except (aiohttp.ClientError, TimeoutError) as error:
        raise unavailable(
            "service-unavailable", f"The {service} service is not answering. Try again shortly."
        ) from error


def request_headers(request: Request) -> list[tuple[str, str]]:
    kept = [
        (name.decode("latin-1"), value.decode("latin-1"))
        for name, value in request.headers.raw
        if name not in _DROPPED_REQUEST_HEADERS
    ]
    client = request.client.host if request.client else "unknown"
    own = {"X-Forwarded-For": client, "X-Forwarded-Proto": request.scope["scheme"]}
    propagate.inject(own)
    return [*kept, *own.items()]


async def _body(request: Request, read: asyncio.Event) -> bytes | AsyncIterator[bytes] | None:
    async def stream() -> AsyncIterator[bytes]:
        async for block in request.stream():
            yield block
        read.set()

    if (
        "transfer-encoding" in request.headers
        or int(request.headers.get("content-length", 0)) > _MAX_BUFFERED_BYTES
    ):
        return stream()
    read.set()
    return await request.body() or None
