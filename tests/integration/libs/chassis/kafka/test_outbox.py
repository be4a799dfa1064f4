import asyncio
import random
from collections.abc import Iterable

import pytest

from rinf_chassis.kafka import LogUnavailableError, Outbox, Producer
from rinf_chassis.kafka.producing.message import Message
from rinf_contracts.events import Event, Topic, decode
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered, parcel_events


async def commit(rig: Rig, outbox: Outbox, events: Iterable[Event]) -> None:
    async with rig.database.pool.acquire() as connection, connection.transaction():
        await outbox.add(connection, Topic.SUBMISSIONS, events)
    outbox.wake()


async def relayed(rig: Rig) -> list[Event]:
    await rig.until("count(*) = 0 FROM log_outbox")
    return [decode(record.value) for record in await rig.records()]


async def test_only_committed_events_are_relayed_even_if_nobody_wakes_the_relay(rig: Rig) -> None:
    async with Outbox(rig.database, rig.producer) as outbox, rig.database.pool.acquire() as connection:
        with pytest.raises(RuntimeError):
            async with connection.transaction():
                await outbox.add(connection, Topic.SUBMISSIONS, [event("XA", "undone")])
                raise RuntimeError
        async with connection.transaction():
            await outbox.add(connection, Topic.SUBMISSIONS, [event("XA", "kept")])
        assert ids(await relayed(rig)) == ["kept"]


async def test_two_relays_keep_the_order_of_each_key(rig: Rig) -> None:
    sent = {key: numbered(key, 60) for key in ("XA", "XB", "XC")}

    async def write(events: list[Event]) -> None:
        for number, each in enumerate(events):
            await commit(rig, relays[number % 2], [each])

    async with (
        Producer(rig.settings) as second_producer,
        Outbox(rig.database, rig.producer) as first,
        Outbox(rig.database, second_producer) as second,
    ):
        relays = (first, second)
        await asyncio.gather(*map(write, sent.values()))
        on_log = await relayed(rig)
    for key, events in sent.items():
        assert [each.id for each in on_log if each.subject == key] == ids(events)


async def test_a_small_event_does_not_wait_for_the_whole_of_another_keys_file(rig: Rig) -> None:
    file = parcel_events("XA", "file", random.Random(1).randbytes(5_000_000))
    outbox = Outbox(rig.database, rig.producer)
    await commit(rig, outbox, [*file, event("XB", "update")])
    async with outbox:
        on_log = ids(await relayed(rig))
    assert on_log.index("update") < on_log.index("file")
    assert [each for each in on_log if each != "update"] == ids(file)


async def test_a_batch_whose_acknowledgement_is_lost_is_sent_again_and_applied_once(rig: Rig) -> None:
    class LosesOneAcknowledgement(Producer):
        lost = False

        async def send_messages(self, messages: Iterable[Message]) -> None:
            await super().send_messages(messages)
            if not self.lost:
                self.lost = True
                raise LogUnavailableError

    events = numbered("XA", 3)
    async with LosesOneAcknowledgement(rig.settings) as producer, Outbox(rig.database, producer) as outbox:
        await commit(rig, outbox, events)
        assert ids(await relayed(rig)) == ids(events * 2)
    async with rig.consumer():
        await rig.until("next_offset = 6 FROM log_watermarks")
    assert await rig.effects() == ids(events)
