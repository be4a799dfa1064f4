"""Middleware that responds with 429 to a client that sends too many requests."""

import asyncio
import math
import time
from collections import OrderedDict
from collections.abc import Container

from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from rinf_chassis.auth.credentials import credential_hash
from rinf_chassis.auth.shared_buckets import SharedBuckets
from rinf_chassis.db.database import DATABASE_ERRORS, Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.token_buckets import MAX_CLIENTS, TokenBuckets, client_address
from rinf_chassis.settings import RequestLimits

_MINUTE = 60
_PROBES = {"/healthz", "/readyz", "/metrics"}


class RateLimit:
    def __init__(self, app: ASGIApp, *, only: Container[str] | None = None) -> None:
        """Limit the paths in `only`, or by default all but the health probes and metrics."""
        limits = RequestLimits()
        self._app = app
        self._only = only
        self._credentials = SharedBuckets("requests", limits.requests_per_minute, _MINUTE)
        self._addresses = SharedBuckets("anonymous requests", limits.anonymous_requests_per_minute, _MINUTE)
        # Lookups have their own limit, so that another client who exhausts a shared address locks no token out.
        self._lookups = TokenBuckets(max(limits.anonymous_requests_per_minute, 600), _MINUTE)
        self._valid_until: OrderedDict[bytes, float] = OrderedDict()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        problem = await self._check(Request(scope)) if self._is_limited(scope) else None
        await (problem.response() if problem else self._app)(scope, receive, send)

    def _is_limited(self, scope: Scope) -> bool:
        if scope["type"] != "http":
            return False
        return scope["path"] not in _PROBES if self._only is None else scope["path"] in self._only

    async def _check(self, request: Request) -> Problem | None:
        credential = credential_hash(request)
        if credential and await self._is_valid(request, credential):
            return _take_token(self._credentials, request, credential, "credential")
        return _take_token(self._addresses, request, client_address(request), "address")

    async def _is_valid(self, request: Request, credential: bytes) -> bool:
        """Return whether the credential exists. It is cached for a minute, since it only selects the bucket."""
        if self._valid_until.get(credential, 0) > time.monotonic():
            return True
        database: Database | None = getattr(request.app.state, "database", None)
        if database is None or self._lookups.take(client_address(request)):
            return False
        try:
            async with asyncio.timeout(2):
                found = await database.pool.fetchval(
                    "SELECT true FROM ingest.credentials WHERE secret_hash = $1", credential
                )
        except DATABASE_ERRORS:
            found = credential in self._valid_until
        self._valid_until.pop(credential, None)
        if found:
            self._valid_until[credential] = time.monotonic() + _MINUTE
            if len(self._valid_until) > MAX_CLIENTS:
                self._valid_until.popitem(last=False)
        return bool(found)


def _take_token(buckets: SharedBuckets, request: Request, key: str | bytes, per: str) -> Problem | None:
    if not (seconds := math.ceil(buckets.take(request, key))):
        return None
    return Problem(
        429,
        "too-many-requests",
        f"The limit is {buckets.limit:,} requests a minute for each {per}. Try again in {seconds} s.",
        headers={"Retry-After": str(seconds)},
        limit=buckets.limit,
        window_seconds=_MINUTE,
        per=per,
    )
