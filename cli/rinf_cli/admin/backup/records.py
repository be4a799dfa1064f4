"""Reads and writes raw Kafka records, with their headers and timestamps."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Iterable, Mapping

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, ConsumerRecord, TopicPartition

from rinf_chassis.kafka import clients
from rinf_chassis.settings import Settings
from rinf_cli.admin.backup.file import StoredRecord

_TIMEOUT_SECONDS = 60.0


async def read_batches(
    settings: Settings, topic_name: str, extent: Mapping[int, range]
) -> AsyncGenerator[list[StoredRecord], None]:
    """Yield a topic's records one partition at a time, so that a batch is no larger than one fetch."""
    client = clients.new_consumer(settings, auto_offset_reset="none", fetch_max_wait_ms=20)
    try:
        await client.start()
        for number, offsets in extent.items():
            if offsets:
                async for batch in _read_partition(client, TopicPartition(topic_name, number), offsets):
                    yield batch
    finally:
        await clients.abort_consumer(client)


async def _read_partition(
    client: AIOKafkaConsumer, partition: TopicPartition, offsets: range
) -> AsyncIterator[list[StoredRecord]]:
    client.assign([partition])
    client.seek(partition, offsets.start)
    while True:
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            fetched: list[ConsumerRecord] = []
            while not fetched and await client.position(partition) < offsets.stop:
                fetched = (await client.getmany(timeout_ms=500)).get(partition, [])
        if not fetched:
            return
        yield [
            StoredRecord(each.partition, each.offset, each.key, each.value, each.timestamp, [*each.headers])
            for each in fetched
            if each.offset in offsets
        ]


def new_producer(settings: Settings) -> AIOKafkaProducer:
    return clients.new_producer(settings, enable_idempotence=True, max_batch_size=256 * 1024)


async def append(producer: AIOKafkaProducer, topic_name: str, records: Iterable[StoredRecord]) -> None:
    async with asyncio.timeout(_TIMEOUT_SECONDS):
        sent = [
            await producer.send(
                topic_name, each.value, each.key, each.partition, each.timestamp, each.headers
            )
            for each in records
        ]
        await asyncio.gather(*sent)
