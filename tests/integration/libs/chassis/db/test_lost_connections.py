"""What a client is told when PostgreSQL goes away in the middle of its request."""

import asyncio
import errno
import socket

import asyncpg
import pytest

from rinf_chassis.db.database import Database, Schema
from tests.harness.problems import answer_to
from tests.harness.servers import fetch

UNAVAILABLE = 503, "urn:rinf:problem:database-unavailable"


@pytest.fixture
async def database(settings, tmp_path):
    async with Database(settings, Schema(settings.topic_prefix, tmp_path)) as opened:
        yield opened


async def test_a_connection_lost_during_a_statement_of_a_transaction_gives_503(database):
    async def work():
        async with database.transaction() as connection:
            await connection.execute("SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(60)")

    assert await answer_to(work) == UNAVAILABLE


@pytest.mark.parametrize("statements_left", [0, 1])
async def test_a_connection_lost_between_two_statements_gives_503(database, statements_left):
    async def work():
        async with database.transaction() as connection:
            closed = asyncio.Event()
            connection.add_termination_listener(lambda _: closed.set())
            await database.pool.execute("SELECT pg_terminate_backend($1)", connection.get_server_pid())
            await closed.wait()
            for _ in range(statements_left):
                await connection.execute("SELECT 1")

    assert await answer_to(work) == UNAVAILABLE


@pytest.mark.parametrize(
    "failure",
    [
        socket.gaierror(socket.EAI_NONAME, "Name or service not known"),
        OSError(errno.EHOSTUNREACH, "No route"),
    ],
    ids=["its name is gone", "its host is gone"],
)
async def test_a_server_that_cannot_be_reached_gives_503(database, monkeypatch, failure):
    async def fail(*_, **__):
        raise failure

    await database.pool.expire_connections()
    monkeypatch.setattr(asyncio.get_running_loop(), "create_connection", fail)

    assert await answer_to(lambda: database.pool.execute("SELECT 1")) == UNAVAILABLE


async def test_a_mistake_in_a_statement_is_raised_for_the_log_and_not_called_an_outage(database):
    with pytest.raises(asyncpg.InterfaceError, match="expects 1 argument"):
        await answer_to(lambda: database.pool.fetch("SELECT $1::text"))


async def test_a_start_waits_while_postgresql_has_no_disk_space(settings, tmp_path):
    (tmp_path / "0001_full_twice.sql").write_text(
        f"DO $$ BEGIN IF nextval('public.{settings.topic_prefix}') < 3 THEN RAISE disk_full; END IF; END $$"
    )
    url = settings.database_url.get_secret_value()
    fetch(url, f"CREATE SEQUENCE {settings.topic_prefix}")
    async with Database(settings, Schema(settings.topic_prefix, tmp_path)) as database:
        assert await database.pool.fetchval(f"SELECT last_value FROM public.{settings.topic_prefix}") == 3
