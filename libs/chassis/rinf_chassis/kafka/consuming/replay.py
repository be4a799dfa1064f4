"""Brings a schema up to the current end of a topic, one record after another."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from rinf_chassis.db.database import Database
from rinf_chassis.kafka.consuming.applier import Applier
from rinf_chassis.kafka.consuming.delivery import Handler
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.placement import Placement
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.record import Record
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.retries import backoff_delays
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, Topic

_RETRIES = 5

OnProgress = Callable[[int, int], None]
"""Called with how many of the topic's records are done, and how many there are."""


class ReplayError(Exception):
    """The log cannot be applied as it is. The text says why."""


@dataclass(frozen=True, kw_only=True)
class RepliesTo:
    """Declares that the replayed events are a consumer's replies to events of `topic`, which then count as done."""

    consumer: str
    topic: Topic
    request_id_of: Callable[[Event], str]


@dataclass(frozen=True, kw_only=True)
class Replay:
    """A consumer's name, topic and handler, to be run outside its group."""

    name: str
    topic: Topic
    handle: Handler
    answers: RepliesTo | None = None

    async def catch_up(
        self, settings: Settings, database: Database, log: LogReader, on_progress: OnProgress | None = None
    ) -> int:
        """Apply all that is on the topic now and not yet in the schema. Return how many records that took."""
        name = topic_name(settings, self.topic)
        extent = await log.extent(name)
        positions = await self._positions(settings, database, log, extent)
        wanted = await _unapplied_offsets(positions, extent)
        applier = Applier(positions, self.handle, f"{settings.topic_prefix}.{self.name}")
        total, left = sum(each.stop for each in extent.values()), sum(map(len, wanted.values()))
        count = 0
        async for record in log.records(name, wanted):
            await _apply(applier, record)
            count += 1
            if on_progress:
                on_progress(total - left + count, total)
        await positions.store_watermarks({number: offsets.stop for number, offsets in extent.items()})
        return count

    async def _positions(
        self, settings: Settings, database: Database, log: LogReader, extent: dict[int, range]
    ) -> Positions:
        name = topic_name(settings, self.topic)
        positions = await Positions.open(database, (self.name, name), await log.cluster_id(), extent)
        positions = replace(
            positions,
            replay_ends={number: offsets.stop for number, offsets in extent.items()},
            partitions=(await Placement.find(log, name)).partitions,
        )
        if answers := self.answers:
            owner = (answers.consumer, topic_name(settings, answers.topic))
            return replace(positions, applied_as=lambda event: (*owner, answers.request_id_of(event)))
        return positions


async def _unapplied_offsets(positions: Positions, extent: dict[int, range]) -> dict[int, range]:
    """Return the offsets to replay. What the schema's own outbox wrote is skipped, which keeps a start quick."""
    _, name = positions.owner
    starts, relayed = await positions.starts(extent), await positions.relayed()
    wanted = {}
    for number, offsets in extent.items():
        start = max(starts[number].offset, relayed.get(number, 0))
        if start < offsets.start:
            raise ReplayError(
                f"Kafka has deleted the records of {name}[{number}] before offset {offsets.start}, "
                "so the log cannot be replayed. Restore Kafka's data from a backup."
            )
        wanted[number] = range(start, offsets.stop)
    return wanted


async def _apply(applier: Applier, record: Record) -> None:
    for pause in [*islice(backoff_delays(), _RETRIES), None]:
        try:
            await applier.attempt(record)
            return
        except Exception as error:
            if pause is None:
                raise ReplayError(f"Cannot replay {applier.describe(record)}: {error!r}") from error
            await asyncio.sleep(pause)
