"""Refetches the records that did not fit in a lane, with its own client so as not to disturb the group's."""

import asyncio

from aiokafka import TopicPartition

from rinf_chassis.kafka.clients import abort_consumer, new_consumer
from rinf_chassis.kafka.record import Record
from rinf_chassis.settings import Settings

_BYTES_PER_READ = 2 * 1024 * 1024
_TIMEOUT_SECONDS = 10.0


async def refetch_records(
    settings: Settings, partition: TopicPartition, key: str, offsets: range
) -> tuple[list[Record], range]:
    """Return the key's first records among the offsets, and the offsets that remain to be read."""
    client = new_consumer(settings, auto_offset_reset="earliest", fetch_max_wait_ms=50)
    records: list[Record] = []
    size = 0
    try:
        async with asyncio.timeout(_TIMEOUT_SECONDS) as timeout:
            await client.start()
            client.assign([partition])
            client.seek(partition, offsets.start)
            while offsets and size < _BYTES_PER_READ:
                record = Record.of(await client.getone())
                if record.key == key and record.offset in offsets:
                    records.append(record)
                    size += record.size
                offsets = range(min(record.offset + 1, offsets.stop), offsets.stop)
                timeout.reschedule(asyncio.get_running_loop().time() + _TIMEOUT_SECONDS)
    finally:
        await abort_consumer(client)
    return records, offsets
