"""Clients that leave or stop reading, over real connections through the gateway's proxy."""

import asyncio
import os
import socket
import tempfile
import time
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path

import httpx
import psutil
import pytest
import uvicorn
from fastapi import Request
from prometheus_client import REGISTRY

from rinf_chassis.admission import Admission, AdmissionSettings, Workload, admit, checkpoint
from rinf_chassis.admission.file_response import TemporaryFileResponse
from rinf_chassis.http.disconnects import SendTimeout
from rinf_chassis.service.app import api_router, create_service
from rinf_gateway.proxy import forward, new_session
from tests.harness.waiting import async_wait_until
from tests.unit.libs.chassis.admission.jobs import leave_a_file_and_hang

WORK = Workload("sums", large_from=5)
router = api_router("Test")


@router.post("/work")
async def work(request: Request, cost: float, marker: str = "", endless: bool = True) -> str:
    def spin():
        request.app.state.log.append("started")
        try:
            while endless:
                checkpoint()
                time.sleep(0.005)
        finally:
            request.app.state.log.append("ended")

    await request.body()
    async with admit(request, WORK, cost) as slot:
        await slot.run(partial(leave_a_file_and_hang, marker) if marker else spin)
    return "done"


@router.get("/file")
async def file(request: Request):
    request.app.state.file = sparse = tempfile.TemporaryFile()  # noqa: SIM115
    sparse.truncate(2**30)
    return TemporaryFileResponse(sparse, 2**30, {}, "text/plain")


@asynccontextmanager
async def serving(app):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(app, lifespan="off", log_config=None, timeout_graceful_shutdown=1)
        config.load()
        server = uvicorn.Server(config)
        server.lifespan = config.lifespan_class(config)
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        await server.startup([listener])
        yield url
        await server.shutdown()


@pytest.fixture
async def service():
    app, gateway = (
        create_service(name, None, *own, guarded=False) for name, own in (("q", [router]), ("g", []))
    )
    app.add_middleware(SendTimeout, seconds=0.2)
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        settings = AdmissionSettings(kafka_bootstrap="unused", database_url="unused", queue_seconds=100)
        app.state.admission, app.state.log = await enter(Admission(settings)), []
        gateway.router.default = forward
        gateway.state.session = await enter(new_session())
        gateway.state.addresses = {"query": await enter(serving(app))}
        url = await enter(serving(gateway))
        app.state.client = await enter(
            httpx.AsyncClient(base_url=f"{url}/api/v1", timeout=60, trust_env=False)
        )
        yield app.state


def start(service, content=b"", **query):
    return asyncio.create_task(service.client.post("/work", params=query, content=content))


def metric(name, queue):
    return REGISTRY.get_sample_value(f"rinf_admission_{name}", {"queue": queue})


@pytest.mark.parametrize("body", [b"", b"x" * 600_000], ids=["no body", "streamed body"])
async def test_leaving_ends_a_thread_and_a_wait_and_frees_the_slot(service, body):
    running = start(service, body, cost=1)
    await async_wait_until(lambda: service.log)
    waiting = start(service, body, cost=1)
    await async_wait_until(lambda: metric("waiting", "sums"))
    abandoned = metric("abandoned_total", "sums")

    waiting.cancel()
    await async_wait_until(lambda: not metric("waiting", "sums"))
    running.cancel()

    assert (await start(service, cost=1, endless=False)).json() == "done"
    assert service.log == ["started", "ended"] * 2
    assert metric("abandoned_total", "sums") == abandoned + 2


async def test_large_work_holds_up_no_ordinary_request_and_its_process_ends_with_its_client(
    service, tmp_path
):
    marker = tmp_path / "marker"
    large = start(service, cost=120, marker=str(marker))
    pid, left = (await async_wait_until(lambda: marker.exists() and marker.read_text())).split()
    assert psutil.Process(int(pid)).nice() > os.nice(0) or os.nice(0) == 19

    refused = await start(service, cost=120)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "30")
    assert refused.json()["type"] == "urn:rinf:problem:too-many-heavy-requests"
    assert (await start(service, cost=1, endless=False)).status_code == 200

    large.cancel()
    await async_wait_until(lambda: not psutil.pid_exists(int(pid)) and not Path(left).exists())


async def test_a_download_that_is_not_read_is_broken_off(service):
    async with service.client.stream("GET", "/file") as response:
        await async_wait_until(lambda: service.file.closed)
        assert metric("running", "downloads") == 0
        with pytest.raises(httpx.RemoteProtocolError):
            await response.aread()
