"""Snapshots of the store. Queries read nothing else, and a restart goes on from the newest.

Oxigraph leaves reading beside a writer undefined. A snapshot never changes, and shares its large files with the
store through hard links.
"""

import os
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Struct

STORE, MANIFEST, LEDGERS = "store", "manifest.json", "ledgers.msgpack"


class Origin(Struct, frozen=True):
    """What a store was made from. When any of it changes, the store is made again."""

    cluster: str
    topic: str
    mapping: str
    rebuild: str


class LogPosition(Struct, frozen=True):
    """The last record that was read in a partition."""

    offset: int
    checksum: int


class LoadedVersion(Struct, frozen=True):
    version: int
    published_at: datetime


class Manifest(Struct):
    origin: Origin
    positions: dict[int, LogPosition] = {}
    datasets: dict[str, LoadedVersion] = {}

    def next_offset(self, partition: int) -> int:
        return self.positions[partition].offset + 1 if partition in self.positions else 0


@dataclass(frozen=True)
class StoreSnapshot:
    path: Path
    manifest: Manifest

    def copy_store(self, target: Path) -> None:
        shutil.copytree(self.path / STORE, target, copy_function=_link_or_copy)


def _link_or_copy(source: str, target: str) -> None:
    if source.endswith(".sst"):  # RocksDB never changes these.
        with suppress(OSError):
            return os.link(source, target)
    shutil.copyfile(source, target)
    return None


def list_snapshots(folder: Path) -> list[Path]:
    """Return the finished snapshots, oldest first."""
    return sorted(folder.glob("snapshot-" + "[0-9]" * 12))


def newest_snapshot(folder: Path) -> StoreSnapshot | None:
    for path in list_snapshots(folder)[-1:]:
        with suppress(OSError, msgspec.DecodeError):
            return StoreSnapshot(path, msgspec.json.decode((path / MANIFEST).read_bytes(), type=Manifest))
    return None


@contextmanager
def new_snapshot(folder: Path) -> Iterator[Path]:
    """Yield a folder to fill, which then atomically becomes the newest snapshot."""
    draft = folder / "draft"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    yield draft
    for path in (*draft.iterdir(), draft):
        _sync(path)
    number = max((int(path.name.rpartition("-")[2]) for path in list_snapshots(folder)), default=0) + 1
    draft.rename(folder / f"snapshot-{number:012}")
    _sync(folder)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class SnapshotTracker:
    """Tracks which snapshot serves new queries, and which others are still being read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.current = newest_snapshot(folder)
        self._readers: Counter[Path] = Counter()

    @contextmanager
    def reading(self, snapshot: StoreSnapshot) -> Iterator[None]:
        self._readers[snapshot.path] += 1
        try:
            yield
        finally:
            self._readers -= Counter([snapshot.path])

    def unused(self) -> list[Path]:
        current = self.current.path if self.current else None
        older = list_snapshots(self.folder)[:-1]
        return [path for path in older if path != current and path not in self._readers]
