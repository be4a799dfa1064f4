"""Brings the store up to date with the log. It runs in a process of its own, the only one that writes."""

import fcntl
import logging
from collections.abc import Mapping
from pathlib import Path
from time import monotonic

import msgspec

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.placement import Placement, SplitKeyError, is_misplaced, partition_for
from rinf_chassis.kafka.record import Record
from rinf_chassis.settings import Settings
from rinf_contracts.events import Event, UnreadableEvent, decode
from rinf_sparql.store.compaction import ChangeBatch
from rinf_sparql.store.snapshots import LogPosition, Origin, newest_snapshot
from rinf_sparql.store.suspects import Suspect, suspecting
from rinf_sparql.store.working_store import WorkingStore

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_SNAPSHOTS = 10.0


class StoreWriter:
    """Applies the log to the store. After an error, make a new one, which starts from the newest snapshot."""

    def __init__(self, settings: Settings, folder: Path, origin: Origin, *, reset: bool) -> None:
        self._settings, self._topic = settings, origin.topic
        self._lock = (folder / "writer.lock").open("w")
        fcntl.flock(self._lock, fcntl.LOCK_EX)  # The writer of a killed service may not have ended yet.
        self._store = _open(folder, origin, reset)

    async def catch_up(self, ends: Mapping[int, int], *, complete: bool) -> None:
        """Read to `ends` and make a snapshot. Unless `complete`, a long first load ends early, to serve queries."""
        manifest, began = self._store.manifest, monotonic()
        due = {number: range(manifest.next_offset(number), end) for number, end in ends.items()}
        async with LogReader(self._settings) as log:
            partitions = (await Placement.find(log, self._topic)).partitions
            for number, offsets in sorted(due.items(), key=lambda each: (each[1].start > 0, len(each[1]))):
                if offsets:
                    await self._read(log, number, offsets, partitions)
                if not complete and offsets.start == 0 and monotonic() - began > _SECONDS_BETWEEN_SNAPSHOTS:
                    break
        self._store.publish()

    async def _read(self, log: LogReader, partition: int, offsets: range, partitions: int) -> None:
        batches: dict[str, ChangeBatch] = {}
        suspects: dict[str, Suspect] = {}
        async for record in log.records(self._topic, {partition: offsets}):
            if event := _decode_event(record):
                suspects[record.key] = Suspect(record.key, event.trace_id)
                with suspecting(suspects[record.key]):
                    # Partitions are read one by one, so a key that has moved could not be read in order.
                    if is_misplaced(record, partitions):
                        home = partition_for(record.key.encode(), partitions)
                        raise SplitKeyError.of(record.key, [partition, home])
                    if record.key not in batches:
                        batches[record.key] = self._store.begin(record.key)
                    batches[record.key].take(event)
            self._store.manifest.positions[partition] = LogPosition(record.offset, record.checksum)
        for dataset, batch in batches.items():
            with suspecting(suspects[dataset]):
                if self._store.needs_every_element(dataset, batch):
                    whole = await self._replay(log, dataset, {partition: range(offsets.stop)})
                    unchanged = {key: (after, after) for key, (_, after) in whole.revisions.items()}
                    batch.revisions = unchanged | batch.revisions
                self._store.apply(dataset, batch)

    async def _replay(self, log: LogReader, dataset: str, wanted: Mapping[int, range]) -> ChangeBatch:
        batch = ChangeBatch()
        async for record in log.records(self._topic, wanted):
            if record.key == dataset and (event := _decode_event(record)):
                batch.take(event)
        return batch


def _open(folder: Path, origin: Origin, reset: bool) -> WorkingStore:
    if not reset and (snapshot := newest_snapshot(folder)):
        try:
            return WorkingStore(folder, snapshot)
        except (OSError, RuntimeError, msgspec.DecodeError) as error:
            logger.error("%s is damaged, so the store is made again: %s", snapshot.path, error)
    return WorkingStore(folder, origin)


def _decode_event(record: Record) -> Event | None:
    try:
        return decode(record.value or b"")
    except UnreadableEvent as error:
        logger.error("The record at [%d]@%d is unreadable: %.500s", record.partition, record.offset, error)
        return None
