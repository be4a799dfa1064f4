"""What the suite does on Kafka itself."""

import asyncio
import json
from collections import defaultdict

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.clients import abort_consumer, abort_producer, best_effort, client_options
from rinf_contracts.events import Topic

UNREADABLE = (
    b"\xff\xfe not JSON",
    b'{"specversion": "1.0", "id": "cut sh',
    b'{"id": "1", "type": "rinf.new.v9", "source": "/", "subject": "X", "time": "2030-01-01T00:00:00Z", "data": {}}',
    b"[]",
    None,
)


async def duplicate(settings, topic, chance):
    """Write a few records again, either the newest or old ones."""
    async with LogReader(settings) as log:
        extent = await log.extent(topic)
        partition = chance.choice([number for number in sorted(extent) if extent[number]])
        offsets = extent[partition]
        first = chance.choice([max(0, len(offsets) - 3), chance.choice(offsets)])
        records = [record async for record in log.records(topic, {partition: offsets[first : first + 3]})]
    await write(settings, topic, [(record.raw_key, record.value) for record in records])


async def write(settings, topic, records):
    producer = AIOKafkaProducer(**client_options(settings), acks="all")
    try:
        await producer.start()
        for key, value in records:
            await producer.send_and_wait(topic, value, key)
    finally:
        await abort_producer(producer)


async def intrude(settings, group, topic, seconds):
    """Join a group, keep a share of its partitions unread, and leave: two rebalances."""
    consumer = AIOKafkaConsumer(topic, **client_options(settings), group_id=group, enable_auto_commit=False)
    try:
        await consumer.start()
        while not consumer.assignment():
            await asyncio.sleep(0.05)
        await asyncio.sleep(seconds)
    finally:
        await best_effort(consumer.stop(), seconds=5)
        await abort_consumer(consumer)


async def decisions(settings):
    """Each dataset's decisions in the order of the log. An event that stands twice counts once."""
    by_id = {}
    async with LogReader(settings) as log:
        async for record in log.records("rinf.changes", await log.extent("rinf.changes")):
            if record.value not in UNREADABLE and "submission" in (event := json.loads(record.value))["data"]:
                by_id.setdefault(event["id"], event)
    by_dataset = defaultdict(list)
    for event in by_id.values():
        by_dataset[event["subject"]].append(event)
    return by_dataset


async def replication(settings):
    """For each topic, the fewest replicas that a partition has, and its minimum of in-sync replicas."""
    admin, found = AIOKafkaAdminClient(**client_options(settings)), {}
    try:
        await admin.start()
        for topic in await admin.describe_topics([f"rinf.{topic}" for topic in Topic]):
            name = topic["topic"]
            (answer,) = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, name)])
            configs = {entry[0]: entry[1] for entry in answer.resources[0][-1]}
            replicas = min((len(partition["replicas"]) for partition in topic["partitions"]), default=0)
            found[name] = replicas, int(configs.get("min.insync.replicas", 0))
    finally:
        await admin.close()
    return found
