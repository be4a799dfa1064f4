"""An operator adds partitions to a topic that has events."""

from collections import defaultdict

import pytest

from rinf_chassis.kafka import Producer, Replay
from rinf_chassis.kafka.consuming.replay import ReplayError
from rinf_chassis.kafka.placement import SplitKeyError, partition_for
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.topic_checks import check_topics
from rinf_chassis.kafka.topics import ensure_topic
from rinf_contracts.events import Event, Topic, encode
from rinf_sparql.store.snapshots import Origin
from rinf_sparql.store.writer import StoreWriter
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered, write_down

KEYS = [f"X{letter}" for letter in "ABCDEFGH"]
MOVES = next(key for key in KEYS if partition_for(key.encode(), 4) >= 2)
STAYS = next(key for key in KEYS if partition_for(key.encode(), 4) == partition_for(MOVES.encode(), 2))


@pytest.fixture(autouse=True)
def two_partitions(rig: Rig) -> None:
    rig.settings.topic_partitions = 2


async def send_as_kafka_would(rig: Rig, *events: Event) -> None:
    """Place by the topic's number of partitions and note nothing, as release 0.1 did."""
    for each in events:
        await rig.send_raw(encode(each), key=each.subject.encode())


async def send_from_a_new_instance(rig: Rig, *events: Event) -> None:
    async with Producer(rig.settings) as producer:
        await producer.send(Topic.SUBMISSIONS, events)


async def partitions_of_keys(rig: Rig) -> dict[str, set[int]]:
    found = defaultdict(set)
    async with LogReader(rig.settings) as log:
        async for record in log.records(rig.topic_name, await log.extent(rig.topic_name)):
            found[record.key].add(record.partition)
    return found


async def checks(rig: Rig) -> list[str]:
    return [f"{each.severity} {each.check}" for each in await check_topics(rig.settings)]


async def test_running_and_new_producers_keep_every_key_where_it_was(rig: Rig) -> None:
    await rig.send(event(STAYS, "first"))
    await rig.add_partitions(4)
    await send_from_a_new_instance(rig, *(event(key, f"{key}-0") for key in KEYS))
    await rig.producer._session.client.client.force_metadata_update()
    await rig.send(*(event(key, f"{key}-1") for key in KEYS))

    assert await partitions_of_keys(rig) == {key: {partition_for(key.encode(), 2)} for key in KEYS}
    assert await checks(rig) == ["warning unused-partitions"]


async def test_the_number_is_worked_out_from_records_that_do_not_note_it(rig: Rig) -> None:
    """The newest event would fit either number, and what follows it is no event."""
    await send_as_kafka_would(rig, event(MOVES, "first"), event(STAYS, "second"))
    await rig.add_partitions(4)
    await rig.send_raw(b"junk", key=b"junk", partition=3, headers=[("rinf-partitions", b"\xff")])
    await send_from_a_new_instance(rig, event(MOVES, "third"))
    assert (await partitions_of_keys(rig))[MOVES] == {partition_for(MOVES.encode(), 2)}


async def test_partitions_that_are_added_to_an_empty_topic_are_used(rig: Rig) -> None:
    await ensure_topic(rig.settings, Topic.SUBMISSIONS)
    await rig.add_partitions(4)
    await send_from_a_new_instance(rig, event(MOVES, "first"))
    assert await partitions_of_keys(rig) == {MOVES: {partition_for(MOVES.encode(), 4)}}
    assert await checks(rig) == []


async def split(rig: Rig, before: list[Event], after: list[Event]) -> None:
    await send_as_kafka_would(rig, *before)
    await rig.add_partitions(4)
    await send_as_kafka_would(rig, *after)


async def test_a_split_key_whose_older_events_were_applied_goes_on(rig: Rig) -> None:
    first, second, third = numbered(MOVES, 3)
    await send_as_kafka_would(rig, first)
    async with rig.consumer():
        await rig.effects_up_to(first)
    await split(rig, [], [second])
    await send_from_a_new_instance(rig, third)
    async with rig.consumer():
        assert await rig.effects_up_to(third) == ids([first, second, third])
    assert await checks(rig) == ["error split-keys"]


async def test_an_event_that_later_ones_have_overtaken_is_held_up_and_not_replayed(rig: Rig) -> None:
    older, newer = numbered(MOVES, 2)
    await split(rig, [older, other := event(STAYS, "other")], [newer])

    async def older_is_slow(delivery) -> None:
        if delivery.event.id == older.id:
            await rig.effects_up_to(newer)
        await write_down(delivery)

    async with rig.consumer(older_is_slow) as consumer:
        holdup = await async_wait_until(lambda: consumer.health.holdups.get(MOVES))
        await rig.effects_up_to(other)
    assert "rinf repartition" in holdup.cause
    assert await rig.effects(MOVES) == [newer.id]

    async with LogReader(rig.settings) as log:
        replay = Replay(name="writer", topic=Topic.SUBMISSIONS, handle=write_down)
        with pytest.raises(ReplayError, match="out of order"):
            await replay.catch_up(rig.settings, rig.database, log)


async def test_the_sparql_store_is_not_filled_from_a_split_log(rig: Rig, tmp_path) -> None:
    older, newer = numbered(MOVES, 2)
    await split(rig, [older], [newer])
    async with LogReader(rig.settings) as log:
        origin = Origin(await log.cluster_id(), rig.topic_name, "", "")
        ends = {number: offsets.stop for number, offsets in (await log.extent(rig.topic_name)).items()}
    with pytest.raises(SplitKeyError, match=MOVES):
        await StoreWriter(rig.settings, tmp_path, origin, reset=True).catch_up(ends, complete=True)
