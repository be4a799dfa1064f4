import asyncio
import json
import threading
from contextlib import AsyncExitStack

import httpx
import pytest
from fastapi import Request

from rinf_chassis.admission import (
    Admission,
    AdmissionSettings,
    Workload,
    checkpoint,
    run_in_thread,
    run_with_progress,
)
from rinf_chassis.admission.threads import pause_threads_while
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router, create_service
from tests.harness.waiting import async_wait_until
from tests.unit.libs.chassis.admission.test_cancellation import serving

LINES = {"Accept": "application/x-ndjson"}
router = api_router("Test")


@router.post("/long")
async def long_work(request: Request, fails: bool = False):
    state = request.app.state

    def count(progress):
        progress.done, progress.total, progress.unit = 2, 5, "sums"
        try:
            while not state.finish.wait(0.005):
                checkpoint()
        finally:
            state.ended.set()
        if fails:
            raise Problem(422, "odd", "It is odd.")
        return json.dumps({"text": "a\u2028b"}, ensure_ascii=False)

    async def work(_, progress):
        return await run_in_thread(count, progress)

    return await run_with_progress(request, Workload("long sums"), 1, work)


@pytest.fixture
async def service():
    app = create_service("q", None, router, guarded=False)
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        app.state.admission = await enter(Admission(AdmissionSettings(kafka_bootstrap="-", database_url="-")))
        app.state.finish, app.state.ended = threading.Event(), threading.Event()
        url = await enter(serving(app))
        app.state.client = await enter(httpx.AsyncClient(base_url=f"{url}/api/v1", trust_env=False))
        yield app.state


@pytest.mark.parametrize(
    ("fails", "kind", "part"), [(False, "result", {"text": "a\u2028b"}), (True, "problem", {"status": 422})]
)
async def test_lines_of_progress_end_with_the_result_or_the_problem(service, fails, kind, part):
    lines = []
    async with service.client.stream("POST", "/long", params={"fails": fails}, headers=LINES) as response:
        async for line in response.aiter_lines():
            lines.append(json.loads(line))
            if line.endswith('"sums"}}'):
                service.finish.set()
    assert lines[-2] == {"progress": {"done": 2, "total": 5, "unit": "sums"}}
    assert part.items() <= lines[-1][kind].items()


async def test_without_the_header_the_answer_is_plain(service):
    service.finish.set()
    assert (await service.client.post("/long")).json() == {"text": "a\u2028b"}
    assert (await service.client.post("/long?fails=true")).status_code == 422


async def test_the_work_ends_when_the_client_stops_reading_its_progress(service):
    async with service.client.stream("POST", "/long", headers=LINES) as response:
        await anext(response.aiter_lines())
    await async_wait_until(service.ended.is_set)
    await async_wait_until(lambda: not service.admission.has_ordinary_work())


async def test_a_job_that_gives_way_still_ends_while_others_never_do():
    asked = []

    async def work():
        pause_threads_while(lambda: asked.append(1) or True)
        return await run_in_thread(lambda: [checkpoint() for _ in range(20)])

    assert len(await asyncio.create_task(work())) == 20
    assert len(asked) > 20
