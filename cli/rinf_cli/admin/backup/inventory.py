"""Lists what a backup holds, and checks that its parts fit together, without a server."""

import hashlib
from collections import Counter
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import msgspec

from rinf_cli.admin.backup.file import (
    VERSION,
    ContentsFrame,
    RecordsFrame,
    RowsFrame,
    damage_error,
    read_frames,
)
from rinf_contracts.events import SubmissionPublished, Topic


class Inventory(msgspec.Struct):
    format: int
    release: str | None
    taken_at: datetime
    sha256: str
    migrations: dict[str, int | None]
    """The newest of each schema's own."""
    rows: dict[str, dict[str, int]]
    """By schema and table."""
    records: dict[str, int]
    """By topic."""
    datasets: dict[str, int]
    """The newest version of each."""


class _Version(msgspec.Struct):
    version: int


class _Publication(msgspec.Struct):
    """The few fields that are needed, which every release has written."""

    type: str
    subject: str
    data: _Version


def take_inventory(path: Path) -> tuple[ContentsFrame, Inventory]:
    """Read the whole file. Raises `BackupError` if it is cut short, changed, or at odds with its contents."""
    frames = read_frames(path)
    if not isinstance(contents := next(frames), ContentsFrame):
        raise damage_error(path, "it has no single list of contents")
    tally = _Tally(path, contents)
    for frame in frames:
        match frame:
            case ContentsFrame():
                raise damage_error(path, "it has no single list of contents")
            case RowsFrame():
                tally.add_rows(frame)
            case RecordsFrame():
                tally.add_records(frame)
    if tally.unfinished:
        raise damage_error(path, f"the last row of {min(tally.unfinished)} is cut short")
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return contents, Inventory(
        format=VERSION,
        release=contents.release,
        taken_at=contents.taken_at,
        sha256=digest,
        migrations={name: image.migrated_to.get("service") for name, image in contents.schemas.items()},
        rows=tally.rows,
        records={topic: tally.records[topic] for topic in sorted(contents.partitions)},
        datasets=dict(sorted(tally.datasets.items())),
    )


class _Tally:
    def __init__(self, path: Path, contents: ContentsFrame) -> None:
        self._path = path
        self._partitions = contents.partitions
        self._last_offsets: dict[tuple[str, int], int] = {}
        self.rows = {name: dict.fromkeys(image.columns, 0) for name, image in contents.schemas.items()}
        self.unfinished: set[str] = set()
        self.records: Counter[str] = Counter()
        self.datasets: dict[str, int] = {}

    def add_rows(self, frame: RowsFrame) -> None:
        name = f"{frame.schema}.{frame.table}"
        if frame.table not in self.rows.get(frame.schema, {}):
            raise damage_error(self._path, f"its contents do not list the table {name}")
        # COPY escapes the line breaks within a row.
        self.rows[frame.schema][frame.table] += frame.text.count(b"\n")
        if frame.text.endswith(b"\n"):
            self.unfinished.discard(name)
        elif frame.text:
            self.unfinished.add(name)

    def add_records(self, frame: RecordsFrame) -> None:
        for record in frame.records:
            place = (frame.topic, record.partition)
            if record.partition not in range(self._partitions.get(frame.topic, 0)):
                raise damage_error(
                    self._path, f"its contents do not list partition {record.partition} of {frame.topic}"
                )
            if record.offset <= self._last_offsets.get(place, -1):
                raise damage_error(self._path, f"the records of {frame.topic} are out of order")
            self._last_offsets[place] = record.offset
            if frame.topic == Topic.CHANGES and record.value:
                self._note_version(record.value)
        self.records[frame.topic] += len(frame.records)

    def _note_version(self, value: bytes) -> None:
        # Other events have other fields, and the log may hold a record that is no event at all.
        with suppress(ValueError, msgspec.DecodeError, RecursionError):
            event = msgspec.json.decode(value, type=_Publication)
            if event.type == SubmissionPublished.event_type:
                self.datasets[event.subject] = max(event.data.version, self.datasets.get(event.subject, 0))
