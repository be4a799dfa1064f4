import asyncio
import os
import sys
from functools import partial

import psutil
import pytest

from rinf_chassis.memory import MemoryBudget, MemoryLimitError, available_memory
from rinf_chassis.workers import Workers
from tests.harness.waiting import async_wait_until
from tests.unit.libs.chassis import worker_jobs
from tests.unit.libs.chassis.worker_jobs import MIB, hold_memory

pytestmark = pytest.mark.timeout(60)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Needs /proc and a limit on a process's data")


@pytest.fixture
async def workers():
    """An idle process takes about 30 MiB of the 200."""
    async with Workers(2, preload=worker_jobs.__name__, budget=MemoryBudget(200 * MIB)) as workers:
        yield workers


@pytest.mark.parametrize(
    "mib", [190, pytest.param(100_000, marks=on_linux)], ids=["sampled", "at one stroke"]
)
async def test_a_job_past_the_budget_is_stopped_and_the_next_one_runs(workers, tmp_path, mib):
    with pytest.raises(MemoryLimitError):
        await workers.run(partial(hold_memory, mib, tmp_path))
    assert ((tmp_path / "starts").read_text(), await workers.run(int)) == ("x", 0)


@on_linux
async def test_a_job_is_charged_for_the_processes_that_it_starts(workers):
    with pytest.raises(MemoryLimitError):
        await workers.run(partial(worker_jobs.hold_memory_in_a_child, 180))


async def test_a_job_without_room_beside_an_older_one_runs_again_after_it(workers, tmp_path):
    (older := tmp_path / "older").mkdir()
    (younger := tmp_path / "younger").mkdir()
    first = asyncio.create_task(workers.run(partial(hold_memory, 100, older)))
    await async_wait_until((older / "pid").exists)
    second = asyncio.create_task(workers.run(partial(hold_memory, 100, younger)))
    await async_wait_until(lambda: (younger / "starts").exists() and len(workers._pools) == 1)
    (older / "released").touch()
    (younger / "released").touch()
    assert await asyncio.gather(first, second) == ["done", "done"]
    assert [(each / "starts").read_text() for each in (older, younger)] == ["x", "xx"]


async def test_a_process_that_keeps_much_memory_after_its_job_is_replaced(workers):
    pid = await workers.run(partial(worker_jobs.keep_memory, 10))
    assert await workers.run(partial(worker_jobs.keep_memory, 125)) == pid
    assert await workers.run(os.getpid) != pid


@pytest.mark.parametrize(
    ("groups", "files", "mib"),
    [
        ("0::/", {"memory.max": 64 * MIB}, 64),
        ("0::/pods/a/b", {"pods/a/b/memory.max": "max", "pods/a/memory.max": 32 * MIB}, 32),
        ("5:cpu:/docker/a\n4:memory:/docker/a\n0::/", {"memory/memory.limit_in_bytes": 16 * MIB}, 16),
        ("4:memory:/", {"memory/memory.limit_in_bytes": 2**63 - 4096}, None),
        ("0::/", {"memory.max": "max"}, None),
        (None, {}, None),
    ],
    ids=["container", "limit on the parent", "version 1", "version 1, no limit", "no limit", "no groups"],
)
def test_the_available_memory_is_the_lowest_limit_or_else_the_machines(tmp_path, groups, files, mib):
    files = {f"sys/fs/cgroup/{name}": limit for name, limit in files.items()}
    for name, content in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert available_memory(tmp_path) == (mib * MIB if mib else psutil.virtual_memory().total)
