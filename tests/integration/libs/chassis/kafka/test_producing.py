import random
from collections import defaultdict

import pytest
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_chassis.kafka.durability import INFINITE_RETENTION
from rinf_chassis.kafka.producing.message import EventTooLargeError
from rinf_chassis.kafka.topics import ensure_topic
from rinf_contracts.events import Chunk, Event, Topic, decode
from tests.integration.libs.chassis.rig import Rig, event, ids, numbered, parcel_events


async def test_events_of_one_key_share_a_partition_and_keep_their_order_whatever_their_size(rig: Rig) -> None:
    rig.settings.topic_partitions = 4
    sent = {key: numbered(key, 40) for key in ("XA", "XB", "XC", "XD", "XE")}
    sent["XA"] += parcel_events("XA", "file", random.Random(1).randbytes(6_000_000))
    await rig.send(*(each for events in sent.values() for each in events))

    stored, partitions = defaultdict(list), defaultdict(set)
    for record in await rig.records():
        stored[record.key.decode()].append(decode(record.value).id)
        partitions[record.key].add(record.partition)
    assert stored == {key: ids(events) for key, events in sent.items()}
    assert all(len(used) == 1 for used in partitions.values())
    assert len(set.union(*partitions.values())) > 1


async def test_an_event_above_the_size_limit_is_a_mistake_and_no_outage(rig: Rig) -> None:
    huge = Event.of(Chunk(parcel="p", index=0, content=bytes(1_000_000)), source="/tests", subject="XA")
    with pytest.raises(EventTooLargeError):
        await rig.send(huge)
    await rig.send(event("XA", "after"))
    assert len(await rig.records()) == 1


async def test_the_first_use_of_a_new_topic_does_not_make_the_producer_forget_an_old_one(rig: Rig) -> None:
    """A record that was queued for the old one at that moment would never be sent."""
    await ensure_topic(rig.settings, Topic.SUBMISSIONS)
    async with Producer(rig.settings) as producer:
        await producer.send(Topic.SUBMISSIONS, [event("XA", "first")])
        client = producer._session.client.client
        await client.add_topic("not-yet-known")  # As aiokafka does, unless a probe has seen the topic first.
        await client.force_metadata_update()
        assert client.cluster.available_partitions_for_topic(rig.topic_name) == {0}


async def test_a_new_topic_is_never_compacted_and_never_expires(rig: Rig) -> None:
    await rig.send(event("XA", "first"))
    async with rig.admin() as admin:
        (response,) = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, rig.topic_name)])
    configured = {name: value for name, value, *_ in response.resources[0][-1]}
    assert configured.items() >= INFINITE_RETENTION.items()


async def test_a_topic_that_kafka_refuses_fails_the_send_with_the_reason_until_it_is_mended(rig: Rig) -> None:
    rig.settings.topic_replication = 3
    with pytest.raises(LogUnavailableError, match="InvalidReplicationFactor"):
        await rig.send(event("XA", "refused"))
    rig.settings.topic_replication = None
    await rig.send(event("XA", "taken"))


async def test_an_existing_topic_that_forgets_is_reported(rig: Rig, caplog: pytest.LogCaptureFixture) -> None:
    await rig.create_topic({"cleanup.policy": "compact", "retention.ms": "604800000"})
    await rig.send(event("XA", "first"))
    errors = " ".join(record.message for record in caplog.records if record.levelname == "ERROR")
    assert "cleanup.policy is compact" in errors
    assert "retention.ms is 604800000" in errors
