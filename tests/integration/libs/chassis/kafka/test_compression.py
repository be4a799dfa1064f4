import pytest
from aiokafka import TopicPartition

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.consuming.refetch import refetch_records
from rinf_cli.admin.backup.records import read_batches
from rinf_contracts.events import decode
from tests.integration.libs.chassis.rig import Rig, ids, numbered


@pytest.mark.parametrize("codec", ["gzip", "lz4", "snappy", "zstd"])
async def test_every_reader_reads_a_topic_that_the_broker_compresses(rig: Rig, codec: str) -> None:
    await rig.create_topic({"compression.type": codec})
    await rig.send(*(sent := numbered("XA", 5)))

    async with LogReader(rig.settings) as log:
        extent = await log.extent(rig.topic_name)
        read = [record async for record in log.records(rig.topic_name, extent)]
    refetched, _ = await refetch_records(rig.settings, TopicPartition(rig.topic_name, 0), "XA", extent[0])
    saved = [record async for batch in read_batches(rig.settings, rig.topic_name, extent) for record in batch]
    for records in (read, refetched, saved):
        assert [decode(record.value).id for record in records] == ids(sent)
    async with rig.consumer():
        assert await rig.effects_up_to(sent[-1]) == ids(sent)
