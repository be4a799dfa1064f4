"""Lets a page of any origin read the register's public data, and never as a signed-in user.

Starlette's middleware is not used. It has one policy for all paths, and cannot leave a signed-in browser's answers out.
"""

import re

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.auth import CSRF_HEADER, SESSION_COOKIE
from rinf_gateway.path_owners import is_for_a_service, owner

_READS_BY_POST = re.compile(
    r"/sparql|/api/v1/(sparql|(route|area)-checks|fleet-checks(/sheets|/workbook)?|route-book"
    r"|layout-(checks|drafts)|vehicles/conversion|sealed-exports/verification)"
)
_CREDENTIAL_HEADERS = {"authorization", CSRF_HEADER.lower()}
# A browser honours a wildcard only for a request without cookies.
_ANY_ORIGIN = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "*"}
_PREFLIGHT_SECONDS = 7200


def is_public_read(method: str, path: str) -> bool:
    """Return whether another origin may call it. It can send no credential, so a private read answers it 401."""
    if method == "POST":
        return bool(_READS_BY_POST.fullmatch(path))
    is_data = owner(path) in ("query", "sparql") or path == "/api/v1/organisation-names"
    return method in ("GET", "HEAD") and is_for_a_service(path) and is_data


class PublicReadCors:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        wanted = request.method == "OPTIONS" and request.headers.get("Access-Control-Request-Method")

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if SESSION_COOKIE in request.cookies:
                    # It may be private, and a page of a sibling domain could read it from the browser's cache.
                    headers.add_vary_header("Origin")
                else:
                    # Also without an Origin, so that a cache can give one answer to everyone.
                    headers.update(_ANY_ORIGIN)
            await send(message)

        if not is_public_read(wanted or request.method, scope["path"]):
            await self._app(scope, receive, send)
        elif wanted:
            await _preflight(request, wanted)(scope, receive, send)
        else:
            await self._app(scope, receive, send_with_headers)


def _preflight(request: Request, method: str) -> Response:
    names = re.findall(r"[^\s,]+", request.headers.get("Access-Control-Request-Headers", "").lower())
    # No answer of SPARQL is private, so there a token only chooses whose limits apply.
    if owner(request.scope["path"]) != "sparql":
        names = [name for name in names if name not in _CREDENTIAL_HEADERS and name != "*"]
    headers = {
        "Access-Control-Allow-Origin": "*",
        "Access-Control-Allow-Methods": method,
        "Access-Control-Allow-Headers": ", ".join(names),
        "Access-Control-Max-Age": str(_PREFLIGHT_SECONDS),
    }
    return Response(headers=headers)
