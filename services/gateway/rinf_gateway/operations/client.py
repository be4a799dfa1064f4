"""A client for the services' internal endpoints."""

import asyncio
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import aiohttp
from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from rinf_chassis.auth.dependencies import BEARER_DESCRIPTION
from rinf_chassis.http.problems import Problem, unavailable
from rinf_gateway.proxy import request_headers

_TIMEOUT = aiohttp.ClientTimeout(8)
_AUTHENTICATING_SERVICES = ("query", "ingest", "notify")
_CALLER_HEADERS = {"authorization", "cookie", "x-forwarded-for", "x-forwarded-proto"}
_REFUSAL_HEADERS = ("WWW-Authenticate", "Retry-After")
_BEARER = HTTPBearer(auto_error=False, description=BEARER_DESCRIPTION)


@dataclass(frozen=True)
class InternalClient:
    session: aiohttp.ClientSession
    addresses: Mapping[str, str]

    async def get(self, service: str, endpoint: str, **query: str | int | Sequence[str]) -> Any:
        """Return the JSON of an internal endpoint, or None if the request fails."""
        url = f"{self.addresses[service]}/internal/{endpoint}"
        try:
            async with self.session.get(url, params=query, timeout=_TIMEOUT) as response:
                return await response.json() if response.status == 200 else None
        except (aiohttp.ClientError, TimeoutError):
            return None

    async def get_from_all(self, endpoint: str, **query: str | int) -> dict[str, Any]:
        bodies = await asyncio.gather(*(self.get(name, endpoint, **query) for name in self.addresses))
        return {name: body for name, body in zip(self.addresses, bodies, strict=True) if body}


async def _for_administrator(request: Request, _: Annotated[object, Depends(_BEARER)]) -> InternalClient:
    return await require_administrator(request)


async def require_administrator(request: Request) -> InternalClient:
    services = InternalClient(request.app.state.session, request.app.state.addresses)
    headers = [each for each in request_headers(request) if each[0].lower() in _CALLER_HEADERS]
    for name in _AUTHENTICATING_SERVICES:
        url = f"{services.addresses[name]}/internal/administrator"
        try:
            async with services.session.get(url, headers=headers, timeout=_TIMEOUT) as response:
                if response.status == 204:
                    return services
                if response.status in (401, 403, 429):
                    raise await _refusal(response)
        except (aiohttp.ClientError, TimeoutError):
            continue
    raise unavailable(
        "service-unavailable",
        "No service can check who you are: PostgreSQL may be down. GET /readyz names those that are not ready.",
    )


async def _refusal(response: aiohttp.ClientResponse) -> Problem:
    problem = await response.json(content_type=None)
    kind = problem["type"].rpartition(":")[2]
    headers = {name: response.headers[name] for name in _REFUSAL_HEADERS if name in response.headers}
    return Problem(response.status, kind, problem["detail"], headers=headers)


AdministratorClient = Annotated[InternalClient, Depends(_for_administrator)]
"""A dependency that gives the client to an administrator, and refuses anyone else."""
