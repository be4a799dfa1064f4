"""Compacts a run of a dataset's decisions into one change for each element."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field

from rinf_contracts.events import Chunk, Decision, Event, SubmissionPublished
from rinf_contracts.network import ElementKey
from rinf_contracts.parcels import DamagedParcel, unpack
from rinf_contracts.records import ElementChange, compress, read_records
from rinf_sparql.store.snapshots import LoadedVersion

logger = logging.getLogger(__name__)

Chunks = dict[str, dict[int, bytes]]
"""The chunks of each parcel whose closing event is still to come."""

Revision = tuple[bytes, bytes]
"""An element's parts before and after, compressed."""


@dataclass
class ChangeBatch:
    held: LoadedVersion | None = None
    chunks: Chunks = field(default_factory=dict)
    revisions: dict[ElementKey, Revision] = field(default_factory=dict)

    def take(self, event: Event) -> None:
        """Apply an event. Versions are numbered without gaps, so a duplicate is recognised by its number."""
        data = event.data
        if isinstance(data, Chunk):
            self.chunks.setdefault(data.parcel, {})[data.index] = data.content
        elif isinstance(data, Decision):
            pieces = self.chunks.pop(data.parcel.id, {})
            if isinstance(data, SubmissionPublished) and self._is_next(data):
                try:
                    changes = list(_changes(data, pieces))
                except DamagedParcel as error:
                    logger.error("Version %d of %s is left out: %s", data.version, event.subject, error)
                    return
                for key, (before, after) in changes:
                    self.revisions[key] = (self.revisions.get(key, (before,))[0], after)
                self.held = LoadedVersion(data.version, event.time)
                self.chunks.clear()  # The remaining chunks are duplicates, which no event will close.

    def _is_next(self, decision: SubmissionPublished) -> bool:
        last = self.held.version if self.held else 0
        if decision.version > last + 1:
            dataset = decision.submission.dataset
            logger.error("%s stays at version %d: the log goes on with %d", dataset, last, decision.version)
        return decision.version == last + 1


def _changes(
    decision: SubmissionPublished, pieces: dict[int, bytes]
) -> Iterator[tuple[ElementKey, Revision]]:
    for record in read_records(unpack(decision.parcel, (pieces[index] for index in sorted(pieces)))):
        if isinstance(record, ElementChange):
            yield record.key, (compress(bytes(record.before)), compress(bytes(record.after)))
