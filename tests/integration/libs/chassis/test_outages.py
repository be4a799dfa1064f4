import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack

import pytest
from aiokafka.errors import OutOfOrderSequenceNumber

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import LogUnavailableError, Outbox, Producer
from rinf_contracts.events import Topic
from tests.harness.processes import frozen
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, ids, new_settings, numbered, running_rig
from tests.integration.libs.chassis.secured_servers import SecuredServers


@pytest.fixture
async def rig(own_servers: SecuredServers) -> AsyncIterator[Rig]:
    async with running_rig(new_settings(own_servers.kafka.bootstrap, own_servers.postgres.url())) as running:
        yield running


async def until_unhealthy(healthy: Callable[[], Awaitable[bool]]) -> None:
    async def unhealthy() -> bool:
        return not await healthy()

    await async_wait_until(unhealthy)


@pytest.mark.long
async def test_with_kafka_killed_sends_are_refused_for_good_and_everything_resumes_after_its_restart(
    rig: Rig, own_servers: SecuredServers
) -> None:
    before, from_outbox, after = numbered("XA", 3)
    async with rig.consumer() as consumer, Outbox(rig.database, rig.producer) as outbox:
        await rig.send(before)
        await rig.effects_up_to(before)

        own_servers.kafka.kill()
        with pytest.raises(LogUnavailableError):
            await rig.send(event("XA", "refused"))
        assert not await rig.producer.healthy()
        await until_unhealthy(consumer.healthy)
        async with rig.database.pool.acquire() as connection, connection.transaction():
            await outbox.add(connection, Topic.SUBMISSIONS, [from_outbox])

        async with Producer(rig.settings) as started_meanwhile:
            with pytest.raises(LogUnavailableError):
                await started_meanwhile.send(Topic.SUBMISSIONS, [event("XA", "refused too")])
            await asyncio.to_thread(own_servers.kafka.start)
            await rig.effects_up_to(from_outbox)
            await async_wait_until(started_meanwhile.healthy)
            await started_meanwhile.send(Topic.SUBMISSIONS, [after])

        assert await rig.effects_up_to(after) == ids([before, from_outbox, after])
        await async_wait_until(consumer.healthy)


async def test_with_kafka_frozen_a_send_is_refused_and_clients_stop_without_leaving_tasks(
    rig: Rig, own_servers: SecuredServers
) -> None:
    await rig.producer.__aexit__()  # Its reconnecting would count as tasks left behind.
    before = asyncio.all_tasks()
    async with AsyncExitStack() as clients:
        producer = await clients.enter_async_context(Producer(rig.settings))
        await clients.enter_async_context(rig.consumer())
        await producer.send(Topic.SUBMISSIONS, [first := event("XA", "first")])
        await rig.effects_up_to(first)
        with frozen(own_servers.kafka):
            sends = (producer.send(Topic.SUBMISSIONS, numbered(key, 3)) for key in ("XB", "XC"))
            outcomes = await asyncio.gather(*sends, return_exceptions=True)
            assert [type(outcome) for outcome in outcomes] == [LogUnavailableError] * 2
            await clients.aclose()
            await async_wait_until(lambda: asyncio.all_tasks() <= before)


async def test_a_producer_that_breaks_inside_is_replaced(rig: Rig) -> None:
    await rig.send(event("XA", "first"))
    rig.producer._session.client._message_accumulator.fail_all(OutOfOrderSequenceNumber())
    with pytest.raises(LogUnavailableError):
        await rig.send(event("XA", "refused"))
    await async_wait_until(rig.producer.healthy)
    await rig.send(event("XA", "second"))
    assert len(await rig.records()) == 2


async def test_consuming_watching_and_starting_all_outlast_a_crash_of_postgresql(
    rig: Rig, own_servers: SecuredServers
) -> None:
    before, during = numbered("XA", 50), numbered("XA", 50, first=50)
    async with rig.consumer(), AsyncExitStack() as stack:
        watch = stack.enter_context(rig.database.watch("submissions", "XA"))
        assert await watch.wait(30)
        await rig.send(*before)
        await rig.effects_up_to(before[0])

        own_servers.postgres.kill()
        assert not await rig.database.healthy()
        await rig.send(*during)
        starting = asyncio.create_task(stack.enter_async_context(Database(rig.settings, rig.database.schema)))
        await asyncio.to_thread(own_servers.postgres.start)

        assert await (await starting).healthy()
        assert await watch.wait(30)
        assert await rig.effects_up_to(during[-1]) == ids(before + during)
