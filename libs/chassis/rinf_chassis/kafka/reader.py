"""Reads a range of the log directly, outside any consumer group."""

import asyncio
from collections.abc import AsyncGenerator, Iterable, Mapping
from contextlib import AsyncExitStack
from typing import Self

from aiokafka import TopicPartition

from rinf_chassis.kafka.clients import abort_consumer, best_effort, new_admin, new_consumer
from rinf_chassis.kafka.durability import TopicState
from rinf_chassis.kafka.record import Record
from rinf_chassis.settings import Settings

_TIMEOUT_SECONDS = 20.0


class LogReader:
    """A Kafka client whose methods raise `KafkaError` or `TimeoutError` when the broker does not respond."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack, asyncio.timeout(_TIMEOUT_SECONDS):
            self._admin = new_admin(self._settings)
            stack.push_async_callback(lambda: best_effort(self._admin.close()))
            await self._admin.start()
            self._client = new_consumer(
                self._settings, auto_offset_reset="earliest", fetch_max_wait_ms=20, retry_backoff_ms=20
            )
            stack.push_async_callback(abort_consumer, self._client)
            await self._client.start()
            self._closing = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._closing.aclose()

    async def cluster_id(self) -> str:
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            return str((await self._admin.describe_cluster())["cluster_id"])

    async def topic_state(self, topic_name: str) -> TopicState | None:
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            if topic_name not in await self._admin.list_topics():
                return None
            return await TopicState.describe(self._admin, self._settings, topic_name)

    async def extent(self, topic_name: str) -> dict[int, range]:
        """Return the offsets that each partition holds now. A topic that does not exist has no partitions."""
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            return await self._offsets(topic_name, await self._leaders(topic_name))

    async def available_extent(self, topic_name: str) -> dict[int, range | None]:
        """Like `extent`, but give None for a partition without a leader, instead of waiting for one."""
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            leaders = await self._leaders(topic_name)
            offsets = await self._offsets(topic_name, [number for number in leaders if leaders[number] >= 0])
        return {number: offsets.get(number) for number in sorted(leaders)}

    async def _leaders(self, topic_name: str) -> dict[int, int]:
        if topic_name not in await self._admin.list_topics():
            return {}
        (topic,) = await self._admin.describe_topics([topic_name])
        return {each["partition"]: each["leader"] for each in topic["partitions"]}

    async def _offsets(self, topic_name: str, numbers: Iterable[int]) -> dict[int, range]:
        partitions = [TopicPartition(topic_name, number) for number in numbers]
        firsts = await self._client.beginning_offsets(partitions)
        ends = await self._client.end_offsets(partitions)
        return {each.partition: range(firsts[each], ends[each]) for each in partitions}

    async def lag(self, group_id: str) -> int | None:
        """Return how many records follow the group's committed offsets, or None if it has committed none."""
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            if not (committed := await self._admin.list_consumer_group_offsets(group_id)):
                return None
            ends = await self._client.end_offsets(list(committed))
        return sum(max(0, ends[each] - max(0, at.offset)) for each, at in committed.items())

    async def records(self, topic_name: str, wanted: Mapping[int, range]) -> AsyncGenerator[Record, None]:
        """Yield the records at these offsets, in order within each partition."""
        left = {TopicPartition(topic_name, number): offsets for number, offsets in wanted.items() if offsets}
        if not left:
            return
        self._client.assign(list(left))
        for partition, offsets in left.items():
            self._client.seek(partition, offsets.start)
        while left:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                record = Record.of(await self._client.getone())
            partition = TopicPartition(topic_name, record.partition)
            offsets = left[partition]
            if record.offset + 1 >= offsets.stop:
                self._client.pause(partition)
                del left[partition]
            if record.offset in offsets:
                yield record
