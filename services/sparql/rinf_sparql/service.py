"""Wires together the process that runs SPARQL queries and keeps its own store."""

import fcntl
import shutil
from collections.abc import Mapping
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import FastAPI
from starlette.datastructures import State
from starlette.middleware.cors import CORSMiddleware

from rinf_chassis.admission import Admission, Workload
from rinf_chassis.db.database import Database
from rinf_chassis.service.app import Dependency, create_service
from rinf_sparql import api
from rinf_sparql.queries.runner_pool import BUSY, QueryLimits, RunnerPool
from rinf_sparql.rebuilds import SPARQL
from rinf_sparql.settings import SparqlSettings
from rinf_sparql.store.follower import LogFollower
from rinf_sparql.store.snapshots import SnapshotTracker


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = SparqlSettings(), stack.enter_async_context
    folder = _lock_folder(stack, settings.sparql_dir)
    state.endpoint = f"{settings.public_url.rstrip('/')}/sparql"
    state.results = folder / "results"
    shutil.rmtree(state.results, ignore_errors=True)
    state.results.mkdir()
    state.snapshots = SnapshotTracker(folder)
    state.database = await enter(Database(settings, SPARQL))
    state.follower = await enter(LogFollower(settings, state.database, state.snapshots))
    limits = QueryLimits(
        seconds=settings.sparql_seconds,
        memory_mib=settings.sparql_memory_mib,
        result_mib=settings.sparql_result_mib,
    )
    state.runners = await enter(RunnerPool(limits, total_memory_mib=settings.sparql_total_memory_mib))
    state.admission = await enter(Admission(settings))
    state.workload = Workload("queries", settings.sparql_queries_at_once, open_ended=True, busy=BUSY)
    return {"database": state.database}


def _lock_folder(stack: AsyncExitStack, named: Path | None) -> Path:
    folder = named or Path(stack.enter_context(TemporaryDirectory(prefix="rinf-sparql-")))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        fcntl.flock(stack.enter_context((folder / "service.lock").open("w")), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        cause = "another instance is using it" if isinstance(error, BlockingIOError) else error.strerror
        raise SystemExit(
            f"Cannot keep the store in {folder}: {cause}. Set RINF_SPARQL_DIR to another."
        ) from None
    return folder.resolve()


def create_app() -> FastAPI:
    app = create_service("sparql", _start, api.endpoint, api.router)
    # The data is public and no response depends on the caller, so any site may call, without credentials.
    # The gateway allows that too, but an operator may expose this service directly.
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["*"],
        expose_headers=[api.VERSIONS_HEADER, "Retry-After"],
    )
    return app
