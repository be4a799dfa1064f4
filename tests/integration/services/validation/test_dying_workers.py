"""What becomes of a submission when a worker or the service itself dies over it."""

import asyncio
import gzip
import os
import signal
from functools import partial
from types import SimpleNamespace
from uuid import uuid4

import asyncpg
import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_contracts.parcels import unpack
from rinf_contracts.records import read_records
from rinf_validation.datasets.state import SCHEMA
from rinf_validation.workers.attempts import Attempts
from rinf_validation.workers.runner import JobRunner
from tests.harness.networks import dataset, point, railway_line
from tests.harness.register import LIGHT, Register
from tests.harness.submitting import accepted, decided, findings, publish, submit
from tests.harness.waiting import async_wait_until
from tests.unit.libs.chassis import worker_jobs
from tests.unit.libs.chassis.worker_jobs import MIB

LARGE = MIB


@pytest.fixture(scope="module")
def database_url(servers):
    return servers.new_database()


@pytest.fixture
async def database(database_url):
    async with Database(Settings(kafka_bootstrap="unused", database_url=database_url), SCHEMA) as opened:
        yield opened


@pytest.fixture
async def runner(database):
    async with JobRunner(Attempts(database), 640 * MIB).started() as started:
        yield started


def received():
    return SimpleNamespace(submission=SimpleNamespace(id=uuid4()))


def finding(outcome):
    (group,) = read_records(unpack(outcome.parcel, outcome.chunks))
    return f"{group.rule}: {group.message}"


async def die_over(database, file, times):
    """Leave what a killed service leaves: attempts that never end, for as long as the list is kept."""
    attempts = [Attempts(database).attempt(file.submission.id) for _ in range(times)]
    for attempt in attempts:
        await attempt.__aenter__()
    return attempts


async def test_a_greedy_job_is_rejected_at_once_and_a_killed_one_is_run_again(runner, tmp_path):
    (greedy := tmp_path / "greedy").mkdir()
    rejected, innocent = await asyncio.gather(
        runner.run(received(), partial(worker_jobs.hold_memory, 300, greedy), LARGE),
        runner.run(received(), partial(worker_jobs.be_killed, 1, tmp_path), 0),
    )
    assert finding(rejected).startswith(
        "file-over-limit: Checking the file takes more than the limit of 224 MiB of memory. Split it"
    )
    assert ((greedy / "starts").read_text(), innocent) == ("x", "done")


@pytest.mark.long
async def test_a_worker_may_crash_once_or_be_killed_nine_times(runner, tmp_path):
    assert await runner.run(received(), partial(worker_jobs.be_killed, 9, tmp_path), 0) == "done"
    assert "its worker was killed 10 times" in finding(await runner.run(received(), worker_jobs.die, 0))
    assert "its worker crashed 2 times" in finding(await runner.run(received(), worker_jobs.crash, 0))


async def test_only_the_eighth_death_of_the_service_rejects_a_file_and_a_suspect_runs_alone(
    database, runner, tmp_path
):
    fatal, suspect, bystander = received(), received(), received()
    _unfinished = await die_over(database, fatal, 8), await die_over(database, suspect, 7)
    assert "the service died 8 times" in finding(await runner.run(fatal, int, LARGE))

    alone = asyncio.create_task(runner.run(suspect, partial(worker_jobs.wait_for_release, tmp_path), LARGE))
    await async_wait_until((tmp_path / "pid").exists, what="the job's start")
    beside = asyncio.create_task(runner.run(bystander, int, LARGE))
    assert await runner.run(received(), int, 0) == 0
    await asyncio.wait([beside], timeout=0.2)
    restarted = Attempts(database)
    assert [await restarted.deaths(each.submission.id) for each in (suspect, bystander)] == [8, 0]
    assert not beside.done()

    (tmp_path / "released").touch()
    assert await asyncio.gather(alone, beside) == ["done", 0]
    assert await restarted.deaths(suspect.submission.id) == 0


async def is_running(register, submission, *, deaths):
    connection = await asyncpg.connect(register.database_url)
    try:
        query = "SELECT deaths FROM validation.attempts WHERE submission = $1"
        return await connection.fetchval(query, submission) == deaths
    finally:
        await connection.close()


@pytest.mark.long
def test_a_register_rejects_a_file_past_its_memory_and_publishes_one_over_which_it_was_killed(
    servers, tmp_path
):
    with Register(servers, tmp_path, env=LIGHT | {"RINF_VALIDATION_MEMORY_MIB": "640"}) as register:
        admin, service = register.admin, register.pid_of("validation")
        triples = (f'<urn:x:{number}> <urn:x:p> "{number:0100}" .\n' for number in range(1_000_000))
        status = submit(admin, "XA", gzip.compress("".join(triples).encode(), 1))
        assert [each["rule"] for each in findings(admin, status)] == ["file-over-limit"]
        assert "224 MiB of memory" in findings(admin, status)[0]["message"]
        publish(admin, "XA", dataset(*railway_line("XA1", "XA2")))
        assert register.pid_of("validation") == service

        submission = accepted(admin, "XB", dataset(*(point(f"XB{n}") for n in range(10_000))))
        for deaths in range(3):
            asyncio.run(async_wait_until(partial(is_running, register, submission, deaths=deaths), 90))
            os.kill(register.pid_of("validation"), signal.SIGKILL)
        assert decided(admin, submission)["status"] == "published"
