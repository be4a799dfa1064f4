import asyncio
import random
from contextlib import suppress
from datetime import timedelta

import asyncpg
import pytest
from aiokafka import TopicPartition

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import encode
from rinf_contracts.parcels import CHUNK_SIZE, unpack
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered, parcel_events, write_down

PAYLOAD = random.Random(1).randbytes(3 * CHUNK_SIZE + 100)


async def test_a_new_consumer_reads_what_was_sent_before_it_started(rig: Rig) -> None:
    events = numbered("XA", 20)
    await rig.send(*events)
    async with rig.consumer():
        assert await rig.effects_up_to(events[-1]) == ids(events)


async def test_a_handler_that_raises_is_retried_after_a_pause_and_its_writes_are_undone(
    rig: Rig, monkeypatch: pytest.MonkeyPatch
) -> None:
    faults = [RuntimeError(), asyncio.CancelledError(), OSError()]
    paused = []

    def pauses():
        while True:
            paused.append(len(faults))
            yield 0

    async def fail_at_first(delivery: Delivery) -> None:
        if faults:
            async with delivery.transaction() as connection:
                await connection.execute("INSERT INTO effects (key, event_id) VALUES ('XA', 'undone')")
                raise faults.pop()
        await write_down(delivery)

    monkeypatch.setattr("rinf_chassis.retries.backoff_delays", pauses)
    events = numbered("XA", 2)
    await rig.send(*events)
    async with rig.consumer(fail_at_first):
        assert await rig.effects_up_to(events[-1]) == ids(events)
    assert paused == [2, 1, 0]


async def test_an_sql_error_that_the_handler_swallows_does_not_skip_the_event(rig: Rig) -> None:
    statements = ["SELECT 1 / 0"]

    async def swallow(delivery: Delivery) -> None:
        if not statements:
            return await write_down(delivery)
        async with delivery.transaction() as connection:
            with suppress(asyncpg.DivisionByZeroError):
                await connection.execute(statements.pop())
        return None

    await rig.send(only := event("XA", "only"))
    async with rig.consumer(swallow):
        assert await rig.effects_up_to(only) == ["only"]


async def test_odd_headers_keys_and_ids_lose_no_event(rig: Rig) -> None:
    events = [*numbered("XA", 4), event("XA", "long" * 3000)]
    await rig.send_raw(encode(events[0]), key=b"XA", headers=[("empty", None)])
    await rig.send_raw(encode(events[1]), key=b"XA", headers=[("binary", b"\xff\xfe")])
    await rig.send_raw(encode(events[2]), key=None)
    await rig.send_raw(encode(events[3]), key=b"\x00" + PAYLOAD[:9000])
    await rig.send(events[4])
    async with rig.consumer():
        await rig.until("count(*) = 5 FROM effects")
    assert sorted(await rig.effects()) == sorted(ids(events))


async def test_unreadable_records_are_kept_and_logged(rig: Rig, caplog: pytest.LogCaptureFixture) -> None:
    unknown_type = encode(event("XA", "newer")).replace(b"received.v1", b"received.v9")
    values = [None, b"\x00\xff", b"[]", unknown_type]
    for value in values:
        await rig.send_raw(value, key=b"XA")
    await rig.send(after := event("XA", "after"))
    async with rig.consumer():
        assert await rig.effects_up_to(after) == ["after"]
    kept = await rig.database.pool.fetch("SELECT value FROM log_unreadable_records ORDER BY record_offset")
    assert [row["value"] for row in kept] == values
    assert caplog.text.count("is unreadable") == len(values)


async def test_an_event_that_is_on_the_log_twice_reaches_the_handler_once(rig: Rig) -> None:
    seen = []

    async def only_look(delivery: Delivery) -> None:
        seen.append(delivery.event.id)

    first, second, last = numbered("XA", 3)
    await rig.send(first, second, first, second, last)
    async with rig.consumer(only_look):
        await rig.until("next_offset = 5 FROM log_watermarks")
    assert seen == ids([first, second, last])


async def test_two_consumers_in_one_schema_each_get_every_event(rig: Rig) -> None:
    await rig.send(event("XA", "both"))
    async with rig.consumer(name="projection"), rig.consumer(name="history"):
        await rig.until("count(*) = 2 FROM effects")


async def test_a_consumer_whose_tables_are_emptied_replays_whatever_kafka_remembers(rig: Rig) -> None:
    async def committed_to_kafka() -> bool:
        offsets = await admin.list_consumer_group_offsets(f"{rig.settings.topic_prefix}.writer")
        committed = offsets.get(TopicPartition(rig.topic_name, 0))
        return committed is not None and committed.offset == 3

    await rig.send(*(events := numbered("XA", 3)))
    async with rig.consumer(), rig.admin() as admin:
        await async_wait_until(committed_to_kafka)
    await rig.database.pool.execute("TRUNCATE effects, log_positions, log_watermarks, log_applied_events")
    async with rig.consumer():
        assert await rig.effects_up_to(events[-1]) == ids(events)


async def test_a_parcel_arrives_whole_across_a_restart_and_leaves_no_chunks_even_if_sent_twice(
    rig: Rig,
) -> None:
    payloads = []

    async def open_parcel(delivery: Delivery) -> None:
        payloads.append(b"".join(unpack(delivery.event.data.parcel, await delivery.chunks())))
        await write_down(delivery)

    events = parcel_events("XA", "file", PAYLOAD)
    await rig.send(*events[:2])
    async with rig.consumer(open_parcel):
        await rig.until("count(*) = 2 FROM log_chunks")
    await rig.send(*events[1:], *events, last := event("XA", "last"))
    async with rig.consumer(open_parcel):
        assert await rig.effects_up_to(last) == ["file", "last"]
    assert payloads == [PAYLOAD, b""]
    assert await rig.count("log_chunks") == 0


async def test_chunks_without_a_closing_event_are_swept_a_day_later_in_event_time(rig: Rig) -> None:
    orphan = parcel_events("XA", "abandoned", PAYLOAD)[0]
    soon, late = (
        event("XA", f"after {hours} h").model_copy(update={"time": orphan.time + timedelta(hours=hours)})
        for hours in (23, 25)
    )
    async with rig.consumer():
        await rig.send(orphan, soon)
        await rig.effects_up_to(soon)
        assert await rig.count("log_chunks") == 1
        await rig.send(late)
        await rig.effects_up_to(late)
        assert await rig.count("log_chunks") == 0


async def test_stopping_ends_a_busy_handler_and_leaves_no_task_behind(rig: Rig) -> None:
    busy = asyncio.Event()

    async def never_finish(delivery: Delivery) -> None:
        async with delivery.transaction():
            busy.set()
            await asyncio.Event().wait()

    await rig.send(only := event("XA", "only"))
    before = asyncio.all_tasks()
    async with rig.consumer(never_finish):
        await async_wait_until(busy.is_set)
    await async_wait_until(lambda: asyncio.all_tasks() <= before)
    async with rig.consumer():
        assert await rig.effects_up_to(only) == ["only"]
