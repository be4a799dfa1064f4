"""Wires the gateway together."""

import asyncio
import os
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from dataclasses import dataclass
from typing import Any

import aiohttp
from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from starlette.datastructures import State
from starlette.types import Receive, Scope, Send

from rinf_chassis.auth.rate_limit import RateLimit
from rinf_chassis.service.app import API, Dependency, api_router, create_service
from rinf_gateway.cors import PublicReadCors
from rinf_gateway.lingering_close import LingeringClose
from rinf_gateway.operations import api as operations
from rinf_gateway.path_owners import is_for_a_service
from rinf_gateway.proxy import forward, new_session
from rinf_gateway.settings import GatewaySettings
from rinf_gateway.static_files import serve_application
from rinf_gateway.upstreams import GATEWAY, UPSTREAMS, url_variable

router = api_router("Interface")


@router.get("/openapi.json", include_in_schema=False)
async def get_openapi(request: Request) -> JSONResponse:
    return JSONResponse(await asyncio.to_thread(request.app.state.openapi_document))


@router.get("/asyncapi.json", include_in_schema=False)
async def get_asyncapi() -> JSONResponse:
    from rinf_gateway.asyncapi import asyncapi_document

    return JSONResponse(await asyncio.to_thread(asyncapi_document))


@dataclass(frozen=True)
class _Upstream:
    session: aiohttp.ClientSession
    address: str

    async def healthy(self) -> bool:
        try:
            async with self.session.get(
                f"{self.address}/readyz", timeout=aiohttp.ClientTimeout(8)
            ) as response:
                return response.status == 200
        except (aiohttp.ClientError, TimeoutError):
            return False


async def _dispatch(scope: Scope, receive: Receive, send: Send) -> None:
    if is_for_a_service(scope["path"]):
        await forward(scope, receive, send)
    else:
        response = await serve_application(Request(scope))
        await response(scope, receive, send)


def create_app(openapi_document: Callable[[], dict[str, Any]]) -> FastAPI:
    """Build the gateway. The caller supplies the OpenAPI document, since it takes every service to make."""

    async def start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
        # By default each service is found under its own name, as in Compose and Kubernetes.
        state.addresses = {
            name: os.environ.get(url_variable(name), f"http://{name}:8000").rstrip("/") for name in UPSTREAMS
        }
        state.open_metrics = GatewaySettings().open_metrics
        state.session = await stack.enter_async_context(new_session())
        return {name: _Upstream(state.session, address) for name, address in state.addresses.items()}

    app = create_service(GATEWAY, start, router, operations.router, operations.metrics_router, guarded=False)
    app.add_middleware(RateLimit, only={f"{API}/openapi.json", f"{API}/asyncapi.json"})
    app.add_middleware(LingeringClose)
    app.state.openapi_document = openapi_document
    app.router.default = _dispatch
    # Around the whole stack, since added middleware never sees the answer to an unhandled error.
    app.middleware_stack = PublicReadCors(app.build_middleware_stack())
    return app
