import asyncio
import os
import signal
import sys
from collections import Counter
from functools import partial

import pytest

from rinf_chassis.kafka import Consumer, Delivery
from rinf_chassis.kafka.consuming.membership import Membership
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.record import Record
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered, write_down


async def test_a_crash_just_before_or_after_a_commit_neither_loses_nor_repeats_an_effect(
    rig: Rig, pytestconfig: pytest.Config
) -> None:
    rig.settings.instance_id = "the-same-instance"
    environment = os.environ | {
        "RINF_KAFKA_BOOTSTRAP": rig.settings.kafka_bootstrap,
        "RINF_DATABASE_URL": rig.settings.database_url.get_secret_value(),
        "RINF_TOPIC_PREFIX": rig.settings.topic_prefix,
        "RINF_INSTANCE_ID": rig.settings.instance_id,
    }
    await rig.send(*(events := numbered("XA", 10)))
    for fatal_event, moment, applied in (("XA-3", "before", 3), ("XA-6", "after", 7)):
        command = (
            sys.executable,
            "-m",
            "tests.integration.libs.chassis.kafka.crashing_consumer",
            fatal_event,
            moment,
        )
        process = await asyncio.create_subprocess_exec(*command, env=environment, cwd=pytestconfig.rootpath)
        assert await process.wait() == -signal.SIGKILL
        assert await rig.effects() == ids(events[:applied])
    async with rig.consumer():
        assert await rig.effects_up_to(events[-1]) == ids(events)


async def test_instances_share_the_partitions_and_keep_order_as_they_come_and_go(rig: Rig) -> None:
    rig.settings.topic_partitions = 4
    keys = [f"X{letter}" for letter in "ABCDEFGH"]
    handled: Counter[str] = Counter()
    rounds = 0

    async def handle(instance: str, delivery: Delivery) -> None:
        await write_down(delivery)
        handled[instance] += 1

    async def keep_sending_until_handled_by(*instances: str) -> None:
        async def one_round() -> bool:
            nonlocal rounds
            await rig.send(*(event(key, f"{key}-{rounds}") for key in keys))
            rounds += 1
            return all(handled[instance] for instance in instances)

        handled.clear()
        await async_wait_until(one_round)

    async with rig.consumer(partial(handle, "first")):
        await keep_sending_until_handled_by("first")
        async with rig.consumer(partial(handle, "second")):
            await keep_sending_until_handled_by("second")
            await keep_sending_until_handled_by("first", "second")
        await keep_sending_until_handled_by("first")
        for key in keys:
            expected = numbered(key, rounds)
            assert await rig.effects_up_to(expected[-1]) == ids(expected)


async def test_a_zombie_that_finishes_after_its_successor_changes_nothing(rig: Rig) -> None:
    async with LogReader(rig.settings) as log:
        positions = await Positions.open(rig.database, ("writer", rig.topic_name), await log.cluster_id(), {})
    working, woken = asyncio.Event(), asyncio.Event()

    async def oversleep(delivery: Delivery) -> None:
        working.set()
        await woken.wait()
        await write_down(delivery)

    events = numbered("XA", 2)
    first_record = Record(partition=0, offset=0, key="XA", raw_key=b"XA", value=None)
    zombie = asyncio.create_task(Delivery(events[0], first_record, positions).deliver_to(oversleep))
    await working.wait()
    await rig.send(*events)
    async with rig.consumer():
        await rig.effects_up_to(events[-1])
    woken.set()
    await zombie
    assert await rig.effects() == ids(events)
    assert await rig.database.pool.fetchval("SELECT last_offset FROM log_positions") == 1


async def test_nothing_is_read_until_the_stored_positions_can_be(
    rig: Rig, caplog: pytest.LogCaptureFixture
) -> None:
    await rig.send(*(events := numbered("XA", 5)))
    await rig.database.pool.execute("ALTER TABLE log_watermarks RENAME TO out_of_reach")
    async with rig.consumer() as consumer:
        await async_wait_until(lambda: "Reading positions failed (attempt 4)" in caplog.text)
        assert not await consumer.healthy()
        assert await rig.effects() == []
        await rig.database.pool.execute("ALTER TABLE out_of_reach RENAME TO log_watermarks")
        assert await rig.effects_up_to(events[-1]) == ids(events)


async def test_a_client_that_silently_stops_fetching_is_unhealthy_and_then_replaced(
    rig: Rig, monkeypatch: pytest.MonkeyPatch
) -> None:
    def stop_fetching(consumer: Consumer) -> Membership:
        membership = consumer._membership
        membership._client.pause(*membership._client.assignment())
        return membership

    async def unhealthy() -> bool:
        return not await consumer.healthy()

    monkeypatch.setattr("rinf_chassis.kafka.consuming.membership.STUCK_SECONDS", 1.5)
    async with rig.consumer() as consumer:
        await async_wait_until(consumer.healthy)
        stuck = stop_fetching(consumer)
        await rig.send(only := event("XA", "only"))
        await async_wait_until(unhealthy)
        assert await rig.effects_up_to(only) == ["only"]
        assert consumer._membership is not stuck
