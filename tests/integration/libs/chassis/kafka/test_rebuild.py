"""The rebuilder and the consumers, on the small service of the chassis tests."""

import asyncio

import pytest

from rinf_chassis.kafka import LogReader, Outbox, Replay
from rinf_chassis.kafka.consuming.origin import ForeignDatabaseError, require_own_log
from rinf_chassis.kafka.consuming.replay import ReplayError
from rinf_chassis.kafka.rebuild import Rebuilder, RebuildRefusedError
from rinf_contracts.events import Topic
from tests.integration.libs.chassis.rig import event, ids, new_settings, numbered, running_rig, write_down


@pytest.fixture(scope="module")
def database_url(servers):
    return servers.new_database()


@pytest.fixture
async def rig(servers, database_url):
    async with running_rig(new_settings(servers.kafka_bootstrap, database_url)) as running:
        yield running


async def rebuild(rig, handle=write_down, **options):
    async with Rebuilder(rig.settings, **options) as rebuilder:
        replay = Replay(name="writer", topic=Topic.SUBMISSIONS, handle=handle)
        return await rebuilder.rebuild(rig.database.schema, replay)


async def consumed(rig, events):
    await rig.send(*events)
    async with rig.consumer():
        await rig.effects_up_to(events[-1])
    return ids(events)


async def test_a_handler_that_began_before_the_swap_repeats_nothing_and_its_consumer_goes_on(rig):
    working, swapped = asyncio.Event(), asyncio.Event()

    async def slowly(delivery):
        working.set()
        await swapped.wait()
        await write_down(delivery)

    events = numbered("XA", 4)
    await rig.send(*events[:2])
    async with rig.consumer(slowly):
        await working.wait()
        assert await rebuild(rig) == 2
        await rig.send(*events[2:])
        swapped.set()
        assert await rig.effects_up_to(events[-1]) == ids(events)


async def test_a_reader_in_a_transaction_is_waited_for_and_its_prepared_statement_still_works(rig):
    effects = await consumed(rig, numbered("XA", 2))
    await rig.database.pool.execute("DELETE FROM effects")
    async with rig.database.pool.acquire() as reader:
        async with reader.transaction(isolation="repeatable_read"):
            statement = await reader.prepare("SELECT array_agg(event_id ORDER BY number) FROM effects")
            await statement.fetchval()
            rebuilding = asyncio.create_task(rebuild(rig))
            await rig.until(
                "EXISTS (SELECT FROM pg_locks WHERE relation = 'effects'::regclass AND NOT granted)"
            )
            assert await statement.fetchval() is None
        await rebuilding
        assert await statement.fetchval() == effects


async def test_a_second_rebuild_is_refused_and_one_that_stops_leaves_the_tables_alone(rig):
    working = asyncio.Event()

    async def hang(_):
        working.set()
        await asyncio.Event().wait()

    async def fail(_):
        raise ValueError("no such code")

    effects = await consumed(rig, numbered("XA", 2))
    first = asyncio.create_task(rebuild(rig, hang))
    await working.wait()
    with pytest.raises(RebuildRefusedError, match="Another rebuild"):
        await rebuild(rig)
    first.cancel()
    await asyncio.wait([first])
    await rig.until("NOT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = 'rinf rebuild')")
    with pytest.raises(ReplayError, match=r"XA at .*@0.*no such code"):
        await rebuild(rig, fail)
    assert await rig.effects() == effects
    assert await rig.count("pg_namespace WHERE nspname LIKE '%rebuilding'") == 0


async def test_the_swap_waits_until_the_outbox_is_on_the_log(rig):
    outbox = Outbox(rig.database, rig.producer)
    async with rig.database.pool.acquire() as connection:
        await outbox.add(connection, Topic.SUBMISSIONS, [event("XA", "waiting")])
    rebuilding = asyncio.create_task(rebuild(rig))
    await rig.until(
        "EXISTS (SELECT FROM pg_locks WHERE relation = 'effects'::regclass AND mode = 'ExclusiveLock')"
    )
    async with outbox:
        await rebuilding
    assert await rig.effects() == ["waiting"]


async def test_what_a_schema_wrote_itself_is_not_read_back_at_a_start(rig):
    async with Outbox(rig.database, rig.producer) as outbox, rig.database.pool.acquire() as connection:
        await outbox.add(connection, Topic.SUBMISSIONS, numbered("XA", 3))
        outbox.wake()
        await rig.until("NOT EXISTS (SELECT FROM log_outbox)")
    await rig.send(event("XA", "unknown"))
    async with LogReader(rig.settings) as log:
        replay = Replay(name="writer", topic=Topic.SUBMISSIONS, handle=write_down)
        assert await replay.catch_up(rig.settings, rig.database, log) == 1


async def test_only_what_was_on_the_log_at_the_first_start_is_a_replay(rig):
    replays = {}

    async def note(delivery):
        replays[delivery.event.id] = delivery.is_replay
        await write_down(delivery)

    for each in (event("XA", "before the first start"), event("XA", "while stopped")):
        await rig.send(each)
        async with rig.consumer(note):
            await rig.effects_up_to(each)
    assert replays == {"before the first start": True, "while stopped": False}


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        ("UPDATE log_origins SET cluster = 'elsewhere'", "from the cluster elsewhere"),
        ("UPDATE log_positions SET last_offset = 7", "has seen 8 records of .* which has only 2"),
        ("UPDATE log_positions SET checksum = checksum + 1", "has read another record"),
    ],
)
async def test_positions_from_another_log_are_refused_until_they_are_given_up(rig, damage, reason):
    effects = await consumed(rig, numbered("XA", 2))
    await rig.database.pool.execute(damage)
    with pytest.raises(ForeignDatabaseError, match=reason):
        await rebuild(rig)
    await rebuild(rig, from_other_log=True)
    async with LogReader(rig.settings) as log:
        await require_own_log(rig.settings, rig.database, log)
    assert await rig.effects() == effects
