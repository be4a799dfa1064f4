"""Builds a service's HTTP application around the things that it runs."""

from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from importlib.metadata import version
from typing import Annotated

from fastapi import APIRouter, Depends, FastAPI, Request
from starlette.datastructures import State

from rinf_chassis.auth.rate_limit import RateLimit
from rinf_chassis.auth.refusals import RecordRefusals
from rinf_chassis.db.database import Database
from rinf_chassis.http.disconnects import SendTimeout
from rinf_chassis.http.problems import MEDIA_TYPE, Problem, ProblemDetails, add_problem_handlers
from rinf_chassis.http.shutdown import UnavailableOnShutdown
from rinf_chassis.http.size_limit import SizeLimit
from rinf_chassis.http.tracing import Tracing
from rinf_chassis.service import api as internal
from rinf_chassis.service import health
from rinf_chassis.service.health import Dependency

__all__ = ["API", "Dependency", "ServiceDatabase", "Startup", "api_router", "create_service"]

API = "/api/v1"


Startup = Callable[[AsyncExitStack, State], Awaitable[Mapping[str, Dependency]]]
"""Starts a service's parts on the stack, and names those that must be healthy for it to be ready."""


def create_service(name: str, start: Startup, *routers: APIRouter, guarded: bool = True) -> FastAPI:
    """Build the application. `guarded` adds the limits, the audit of refusals and the internal endpoints."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            app.state.dependencies = await start(stack, app.state)
            yield

    app = FastAPI(
        title=name,
        version=version("rinf-register"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        # Its own spans would double ours, and record URLs that may hold a secret.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.router.redirect_slashes = False
    add_problem_handlers(app)
    if guarded:
        app.add_middleware(SizeLimit)
        app.add_middleware(RecordRefusals)
        app.add_middleware(RateLimit)
    app.add_middleware(SendTimeout)
    app.add_middleware(UnavailableOnShutdown)
    app.add_middleware(Tracing, service=name)
    problem = {
        "description": "A problem",
        "content": {MEDIA_TYPE: {"schema": ProblemDetails.model_json_schema()}},
    }
    for router in routers:
        app.include_router(
            router, dependencies=[Depends(_refuse_nul)], responses={"4XX": problem, "5XX": problem}
        )
    # Last, because every request is tried against the endpoints in order.
    app.include_router(health.router, include_in_schema=False)
    if guarded:
        app.include_router(internal.router, include_in_schema=False)
    return app


def api_router(tag: str) -> APIRouter:
    return APIRouter(prefix=API, tags=[tag], generate_unique_id_function=lambda route: route.name)


async def _refuse_nul(request: Request) -> None:
    if b"%00" in request.scope["query_string"] or "\0" in request.scope["path"]:
        raise Problem(422, "invalid-request", "The URL holds a NUL character, which no value has. Remove it.")


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


ServiceDatabase = Annotated[Database, Depends(_database)]
