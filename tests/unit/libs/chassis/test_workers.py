import asyncio
import gc
import os
import subprocess
import sys
import weakref
from functools import partial

import psutil
import pytest

from rinf_chassis.workers import WorkerDiedError, Workers
from tests.harness.waiting import wait_until
from tests.unit.libs.chassis import worker_jobs

pytestmark = pytest.mark.timeout(45)

KILLED_PARENT = """
import asyncio, os, time
from functools import partial
from rinf_chassis.workers import Workers

async def main():
    workers = Workers(1, preload="time")
    await workers.run(int)
    running = asyncio.create_task(workers.run(partial(time.sleep, 600)))
    await asyncio.sleep(0.2)
    os.kill(os.getpid(), 9)

asyncio.run(main())
"""


@pytest.fixture
async def workers():
    async with Workers(2, preload=worker_jobs.__name__) as workers:
        yield workers


async def start_waiting_job(workers, folder):
    task = asyncio.create_task(workers.run(partial(worker_jobs.wait_for_release, folder)))
    await asyncio.to_thread(wait_until, (folder / "pid").exists, what="the job's start")
    return task, int((folder / "pid").read_text())


@pytest.mark.parametrize(
    "job",
    [
        worker_jobs.die,
        worker_jobs.DiesWhenUnpickled(),
        worker_jobs.DiesWhenPickled,
        worker_jobs.die_halfway_through_the_result,
    ],
    ids=["running", "reading the job", "pickling the result", "writing the result"],
)
async def test_a_process_that_dies_fails_its_own_job_only(workers, tmp_path, job):
    running, _ = await start_waiting_job(workers, tmp_path)
    dying, queued = await asyncio.gather(workers.run(job), workers.run(int), return_exceptions=True)
    (tmp_path / "released").touch()
    assert (type(dying), queued, await running) == (WorkerDiedError, 0, "done")


async def test_an_exception_reaches_the_caller_and_the_process_is_used_again(workers):
    pid = await workers.run(os.getpid)
    with pytest.raises(ValueError, match="ten"):
        await workers.run(partial(int, "ten"))
    assert await workers.run(os.getpid) == pid
    assert workers.processor_seconds() > 0


async def test_a_large_result_is_not_kept_in_memory(workers):
    result = weakref.ref(await workers.run(partial(set, range(100_000))))
    await asyncio.to_thread(wait_until, lambda: gc.collect() >= 0 and result() is None, what="its release")


async def test_a_cancelled_job_has_lost_its_process_before_the_next_one_starts(workers, tmp_path):
    running, pid = await start_waiting_job(workers, tmp_path)
    running.cancel()
    await asyncio.wait([running])
    assert not await workers.run(partial(psutil.pid_exists, pid))


async def test_leaving_kills_the_processes_and_refuses_further_jobs(tmp_path):
    async with Workers(1, preload=worker_jobs.__name__) as workers:
        running, pid = await start_waiting_job(workers, tmp_path)
    assert not psutil.pid_exists(pid)
    with pytest.raises(WorkerDiedError):
        await running
    with pytest.raises(RuntimeError, match="stopped"):
        await workers.run(int)


def test_a_busy_process_exits_when_its_parent_is_killed():
    # The output ends only when the worker, which has inherited the pipe, is gone too.
    parent = subprocess.run([sys.executable, "-c", KILLED_PARENT], capture_output=True, timeout=30)
    assert parent.returncode == -9
