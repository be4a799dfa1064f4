"""Questions to the services' internal routes."""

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

_PATIENCE = aiohttp.ClientTimeout(8)
_VOUCHING = ("query", "ingest", "notify")
_CALLER_HEADERS = {"authorization", "cookie", "x-forwarded-for", "x-forwarded-proto"}
_REFUSAL_HEADERS = ("WWW-Authenticate", "Retry-After")
_BEARER = HTTPBearer(auto_error=False, description=BEARER_DESCRIPTION)


@dataclass(frozen=True)
class Services:
    session: aiohttp.ClientSession
    addresses: Mapping[str, str]

    async def ask(self, service: str, question: str, **query: str | int | Sequence[str]) -> Any:
        """The answer's JSON, or None if the service gives none."""
        url = f"{self.addresses[service]}/internal/{question}"
        try:
            async with self.session.get(url, params=query, timeout=_PATIENCE) as answer:
                return await answer.json() if answer.status == 200 else None
        except (aiohttp.ClientError, TimeoutError):
            return None

    async def ask_all(self, question: str, **query: str | int) -> dict[str, Any]:
        answers = await asyncio.gather(*(self.ask(name, question, **query) for name in self.addresses))
        return {name: answer for name, answer in zip(self.addresses, answers, strict=True) if answer}


async def _for_administrator(request: Request, _documented: Annotated[object, Depends(_BEARER)]) -> Services:
    return await require_administrator(request)


async def require_administrator(request: Request) -> Services:
    services = Services(request.app.state.session, request.app.state.addresses)
    headers = [each for each in request_headers(request) if each[0].lower() in _CALLER_HEADERS]
    for name in _VOUCHING:
        url = f"{services.addresses[name]}/internal/administrator"
        try:
            async with services.session.get(url, headers=headers, timeout=_PATIENCE) as answer:
                if answer.status == 204:
                    return services
                if answer.status in (401, 403, 429):
                    raise await _refusal(answer)
        except (aiohttp.ClientError, TimeoutError):
            continue
    raise unavailable(
        "service-unavailable",
        "No service can check who you are: PostgreSQL may be down. GET /readyz names those that are not ready.",
    )


async def _refusal(answer: aiohttp.ClientResponse) -> Problem:
    problem = await answer.json(content_type=None)
    kind = problem["type"].rpartition(":")[2]
    headers = {name: answer.headers[name] for name in _REFUSAL_HEADERS if name in answer.headers}
    return Problem(answer.status, kind, problem["detail"], headers=headers)


AdministeredServices = Annotated[Services, Depends(_for_administrator)]
"""Given only to an administrator's request."""
