"""Keeps each key in one partition, which is what orders a dataset's events, even if the topic gains partitions.

Kafka's clients place a key by its hash modulo the number of partitions, so adding some would move it. Each record
therefore notes the number by which it was placed, and producers go on with the number that they find on the log.
"""

from collections.abc import Collection
from contextlib import aclosing, suppress
from dataclasses import dataclass
from typing import Self

from aiokafka.errors import LeaderNotAvailableError
from aiokafka.partitioner import murmur2

from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.record import Record
from rinf_chassis.telemetry.topic_problem import TopicProblem
from rinf_contracts.events import UnreadableEvent, decode

_SAMPLE_BYTES = 8 * 1024 * 1024

_HOW_TO_REPARTITION = "stop the services and run `rinf backup`, `rinf repartition` and `rinf restore`"


class SplitKeyError(Exception):
    """An event would be applied after later ones of its key, which stand in another partition."""

    @classmethod
    def of(cls, key: str, partitions: Collection[int]) -> Self:
        return cls(
            f"The events of {key} are split between the partitions {sorted(partitions)}, and would be applied out "
            f"of order. To merge them, {_HOW_TO_REPARTITION}."
        )


def partition_for(key: bytes, partitions: int) -> int:
    """Return the partition that Kafka's own clients choose."""
    return int(murmur2(key) & 0x7FFFFFFF) % partitions


def is_misplaced(record: Record, partitions: int) -> bool:
    return record.raw_key is not None and partition_for(record.raw_key, partitions) != record.partition


@dataclass(frozen=True)
class Placement:
    topic_name: str
    partitions: int
    """The number by which keys are placed."""
    extent: dict[int, range | None]
    """The offsets in each partition that the topic has, or None for one without a leader."""

    @classmethod
    async def find(cls, log: LogReader, topic_name: str) -> Self:
        extent = await log.available_extent(topic_name)
        filled = {number: offsets for number, offsets in extent.items() if offsets}
        newest = []
        for number, offsets in filled.items():
            newest += [record async for record in log.records(topic_name, {number: offsets[-1:]})]
            if (noted := newest[-1].placed_by) and number < noted <= len(extent):
                return cls(topic_name, noted, extent)
        if None in extent.values():
            raise LeaderNotAvailableError(f"A partition of {topic_name} has no leader")
        numbers = likeliest_partition_counts(_events(newest), len(extent))
        if len(numbers) > 1:
            sample = await _first_records(log, topic_name, filled)
            numbers = likeliest_partition_counts(_events(newest + sample), len(extent))
        return cls(topic_name, max(numbers, default=1), extent)

    @property
    def is_empty(self) -> bool:
        """While it is, the number follows the topic's."""
        return not any(self.extent.values())

    async def problems(self, log: LogReader) -> list[TopicProblem]:
        oldest = {number: offsets[:1] for number, offsets in self.extent.items() if offsets}
        records = [record async for record in log.records(self.topic_name, oldest)]
        if moved := _events([each for each in records if is_misplaced(each, self.partitions)]):
            message = (
                f"Keys such as {moved[0].key} have moved to another partition, because partitions were added, so "
                f"their events cannot be replayed in order. To merge them, {_HOW_TO_REPARTITION}."
            )
            return [
                TopicProblem(topic=self.topic_name, check="split-keys", severity="error", message=message)
            ]
        if self.partitions < len(self.extent):
            message = (
                f"Only {self.partitions} of {len(self.extent)} partitions are used, because the others were added "
                f"later and moving a dataset would break its order. To use all, {_HOW_TO_REPARTITION}."
            )
            return [
                TopicProblem(
                    topic=self.topic_name, check="unused-partitions", severity="warning", message=message
                )
            ]
        return []


def likeliest_partition_counts(records: Collection[Record], total: int) -> list[int]:
    """Return the numbers of partitions that explain the most keys, for records that do not note theirs."""
    places = {(record.raw_key or b"", record.partition) for record in records}
    highest = max((partition for _, partition in places), default=0)
    explained = {
        number: sum(partition_for(key, number) == partition for key, partition in places)
        for number in range(highest + 1, total + 1)
    }
    return [number for number, keys in explained.items() if keys == max(explained.values())]


async def _first_records(log: LogReader, topic_name: str, extent: dict[int, range]) -> list[Record]:
    records, size = [], 0
    async with aclosing(log.records(topic_name, extent)) as reading:
        async for record in reading:
            records.append(record)
            if (size := size + record.size) > _SAMPLE_BYTES:
                break
    return records


def _events(records: Collection[Record]) -> list[Record]:
    """Return one record for each key and partition. What is no event says nothing: anyone may have written it."""
    events: dict[tuple[str, int], Record] = {}
    for record in records:
        if (place := (record.key, record.partition)) not in events:
            with suppress(UnreadableEvent):
                decode(record.value or b"")
                events[place] = record
    return list(events.values())
