"""One aiokafka producer, and the sends that wait for it."""

import asyncio
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager

from aiokafka import TopicPartition
from aiokafka.errors import UnknownTopicOrPartitionError
from aiokafka.structs import RecordMetadata

from rinf_chassis.kafka.clients import abort_producer, mute_partitions, new_producer
from rinf_chassis.settings import Settings

_BUSY_BROKER_SECONDS = 15.0


class ProducerSession:
    """After a failed send it takes no new ones, but those to other partitions may finish."""

    def __init__(self, settings: Settings) -> None:
        self.client = new_producer(settings, acks="all", enable_idempotence=True, max_batch_size=256 * 1024)
        self.senders = 0
        self.is_aborted = False
        self._muted: set[TopicPartition] = set()
        self._waits: dict[asyncio.Timeout, TopicPartition] = {}

    async def enqueue(
        self, partition: TopicPartition, key: bytes, value: bytes, headers: list[tuple[str, bytes]]
    ) -> asyncio.Future[RecordMetadata]:
        # aiokafka tracks a topic only if it was unknown at its first use, and then forgets the others' leaders.
        self.client.client.add_topic(partition.topic)
        async with self.waiting_for(partition):
            if partition.partition not in await self.client.partitions_for(partition.topic):
                raise UnknownTopicOrPartitionError(partition)
            acknowledgement: asyncio.Future[RecordMetadata] = await self.client.send(
                partition.topic, value, key, partition.partition, headers=headers
            )
        return acknowledgement

    @asynccontextmanager
    async def waiting_for(self, partition: TopicPartition) -> AsyncIterator[None]:
        """Wait long for a broker that is busy or being replaced, but time out as soon as it is given up."""
        is_given_up = self.is_aborted or partition in self._muted
        async with asyncio.timeout(0 if is_given_up else _BUSY_BROKER_SECONDS) as timeout:
            self._waits[timeout] = partition
            try:
                yield
            finally:
                del self._waits[timeout]

    def give_up(self, partitions: Collection[TopicPartition]) -> None:
        """Send nothing more to these partitions, not even what is queued, and end the waits for them."""
        mute_partitions(self.client, set(partitions) - self._muted)
        self._muted.update(partitions)
        for timeout, partition in self._waits.items():
            if partition in partitions and not timeout.expired():
                timeout.reschedule(0)

    async def abort(self) -> None:
        if not self.is_aborted:
            self.is_aborted = True
            self.give_up(set(self._waits.values()))
            await abort_producer(self.client)
