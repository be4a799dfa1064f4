"""Changes a register's Kafka topics from outside."""

from aiokafka import TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, RecordsToDelete

from rinf_chassis.kafka.clients import client_options
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_cli.admin.backup.file import StoredRecord
from rinf_cli.admin.backup.records import append, new_producer


async def move_first_offsets(settings, topic):
    """Make each partition of a new topic begin at offset 5, as if retention had deleted records."""
    await ensure_topic(settings, topic)
    name, partitions = topic_name(settings, topic), range(settings.topic_partitions)
    async with new_producer(settings) as producer:
        await append(producer, name, [StoredRecord(each, 0, b"", b"") for each in [*partitions] * 5])
    admin = AIOKafkaAdminClient(**client_options(settings))
    await admin.start()
    await admin.delete_records({TopicPartition(name, each): RecordsToDelete(5) for each in partitions})
    await admin.close()
