"""429 for a client that asks too often."""

import asyncio
import math
import time
from collections import OrderedDict
from collections.abc import Container

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from rinf_chassis.auth.credentials import credential_hash
from rinf_chassis.db.database import DATABASE_FAULTS, Database
from rinf_chassis.http.allowances import REMEMBERED_CLIENTS, Allowances, client_address
from rinf_chassis.http.problems import Problem
from rinf_chassis.settings import RequestLimits

_MINUTE = 60
_PROBES = {"/healthz", "/readyz", "/metrics"}


class RateLimit:
    def __init__(self, app: ASGIApp, *, only: Container[str] | None = None) -> None:
        """`only` names the paths that count. By default all do, but the health probes."""
        limits = RequestLimits()
        self._app = app
        self._only = only
        self._credentials = Allowances(limits.requests_per_minute, _MINUTE)
        self._addresses = Allowances(limits.anonymous_requests_per_minute, _MINUTE)
        # Apart from the requests, so that a neighbour who has used up the address locks no token out.
        self._look_ups = Allowances(max(limits.anonymous_requests_per_minute, 600), _MINUTE)
        self._genuine_until: OrderedDict[bytes, float] = OrderedDict()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        problem = await self._excess(Request(scope)) if self._counts(scope) else None
        await (problem.response() if problem else self._app)(scope, receive, send)

    def _counts(self, scope: Scope) -> bool:
        if scope["type"] != "http":
            return False
        return scope["path"] not in _PROBES if self._only is None else scope["path"] in self._only

    async def _excess(self, request: Request) -> Problem | None:
        credential = credential_hash(request)
        if credential and await self._is_genuine(request, credential):
            return _charge(self._credentials, credential, "credential")
        return _charge(self._addresses, client_address(request), "address")

    async def _is_genuine(self, request: Request, credential: bytes) -> bool:
        """This chooses the allowance and grants nothing, so a minute-old answer is good enough."""
        if self._genuine_until.get(credential, 0) > time.monotonic():
            return True
        database: Database | None = getattr(request.app.state, "database", None)
        if database is None or self._look_ups.take(client_address(request)):
            return False
        try:
            async with asyncio.timeout(2):
                found = await database.pool.fetchval(
                    "SELECT true FROM ingest.credentials WHERE secret_hash = $1", credential
                )
        except DATABASE_FAULTS:
            found = credential in self._genuine_until
        self._genuine_until.pop(credential, None)
        if found:
            self._genuine_until[credential] = time.monotonic() + _MINUTE
            if len(self._genuine_until) > REMEMBERED_CLIENTS:
                self._genuine_until.popitem(last=False)
        return bool(found)


def _charge(allowances: Allowances, key: str | bytes, per: str) -> Problem | None:
    if not (seconds := math.ceil(allowances.take(key))):
        return None
    return Problem(
        429,
        "too-many-requests",
        f"The limit is {allowances.limit:,} requests a minute for each {per}. Try again in {seconds} s.",
        headers={"Retry-After": str(seconds)},
        limit=allowances.limit,
        window_seconds=_MINUTE,
        per=per,
    )
