import asyncio
from dataclasses import replace
from uuid import uuid4

import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_contracts.network import Entry, Kind, Part
from rinf_query.tables.schemas import HISTORY, PROJECTION
from rinf_query.tables.search import unused_facts
from rinf_query.tables.search.facts import FactCollector
from rinf_query.tables.search.search_rows import search_rows, store


@pytest.fixture(params=[PROJECTION, HISTORY], ids=lambda schema: schema.name)
async def database(request, register):
    """Holds a point named Kept, and the facts of one named Gone."""
    schema = replace(request.param, name=f"sweeping_{uuid4().hex}")
    settings = Settings(kafka_bootstrap="unused", database_url=register.database_url)
    async with Database(settings, schema, by_key=True) as database:
        async with database.pool.acquire() as connection:
            if request.param is HISTORY:
                await connection.execute("ALTER TABLE findables ALTER known_from SET DEFAULT now()")
            for name in ("Kept", "Gone"):
                await add_point(connection, name)
            await connection.execute("DELETE FROM findables WHERE label = 'Gone'")
        yield database
        await database.pool.execute(f"DROP SCHEMA {schema.name} CASCADE")


async def add_point(connection, name):
    profiles = FactCollector("XS")
    point = Part(Kind.OPERATIONAL_POINT, entries=[Entry(tag="OPName", value=name)])
    rows = search_rows("XS", name, 0, point, profiles)
    await store(connection, rows, [fact for facts in profiles.facts.values() for fact in facts])


async def names(database):
    return await database.pool.fetchval("SELECT array_agg(words ORDER BY words) FROM facts")


async def test_facts_go_when_no_row_holds_them(database):
    assert await names(database) == ["Gone", "Kept"]
    await unused_facts.sweep(database)
    assert await names(database) == ["Kept"]


async def test_a_fact_that_an_unfinished_writer_takes_up_again_stays(database):
    async with database.pool.acquire() as writer, writer.transaction():
        await add_point(writer, "Gone")
        await unused_facts.sweep(database)
    assert await names(database) == ["Gone", "Kept"]


async def test_a_fact_that_is_taken_up_again_in_the_middle_of_a_sweep_stays(database):
    async with database.pool.acquire() as writer, writer.transaction():
        await add_point(writer, "Gone")
        # Holds the sweep up between choosing the fact and deleting it.
        await writer.execute("SELECT FROM facts FOR UPDATE")
        sweep = asyncio.create_task(unused_facts.sweep(database))
        blocked = "SELECT EXISTS (SELECT FROM pg_locks WHERE $1 = ANY(pg_blocking_pids(pid)))"
        while not sweep.done() and not await database.pool.fetchval(blocked, writer.get_server_pid()):
            await asyncio.wait([sweep], timeout=0.01)
    await sweep
    assert await names(database) == ["Gone", "Kept"]
