"""The backup file: a line that names the version, then frames. docs/operators/backups.md describes it."""

import hashlib
import os
import re
import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import msgspec
import zstandard

from rinf_cli.local.atomic_files import rename_durably

VERSION = 1

_MAGIC = b"RINF-BACKUP "
_FRAME = struct.Struct(">I32s")


class BackupError(Exception):
    """A backup or restore cannot go on. The message gives the cause and the fix."""


class SchemaImage(msgspec.Struct):
    """The definition of a schema, without its rows."""

    migrations: list[str]
    columns: dict[str, list[str]]
    sequences: dict[str, int]
    migrated_to: dict[str, int] = {}


class ContentsFrame(msgspec.Struct, tag="contents"):
    taken_at: datetime
    schemas: dict[str, SchemaImage]
    partitions: dict[str, int]
    release: str | None = None


class RowsFrame(msgspec.Struct, tag="rows"):
    """A chunk of COPY output. It may end in the middle of a row."""

    schema: str
    table: str
    text: bytes


class StoredRecord(msgspec.Struct, array_like=True):
    partition: int
    offset: int
    key: bytes | None
    value: bytes | None
    timestamp: int | None = None
    headers: list[tuple[str, bytes | None]] = []


class RecordsFrame(msgspec.Struct, tag="records"):
    topic: str
    records: list[StoredRecord]


class EndFrame(msgspec.Struct, tag="end"):
    """The last frame. A file without it is truncated."""


Frame = ContentsFrame | RowsFrame | RecordsFrame | EndFrame


@contextmanager
def open_writer(path: Path) -> Iterator[Callable[[Frame], None]]:
    """Yield a function that appends a frame. The file appears atomically, and only its owner can read it."""
    _require_replaceable(path)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=".rinf-backup-")
    compressor, digest = zstandard.ZstdCompressor(), b""
    try:
        with os.fdopen(descriptor, "wb") as file:

            def write(frame: Frame) -> None:
                nonlocal digest
                body = compressor.compress(msgspec.msgpack.encode(frame))
                digest = hashlib.sha256(digest + body).digest()
                file.write(_FRAME.pack(len(body), digest) + body)

            file.write(b"%s%d\n" % (_MAGIC, VERSION))
            yield write
            write(EndFrame())
            file.flush()
            os.fsync(file.fileno())
        rename_durably(Path(temporary), path)
    finally:
        Path(temporary).unlink(missing_ok=True)


def read_frames(path: Path) -> Iterator[Frame]:
    """Yield the file's frames, each after its checksum is verified."""
    if not path.is_file():
        raise BackupError(f"{path} is not a regular file. Save the backup as one: it is read twice.")
    with path.open("rb") as file:
        _require_known_version(path, file)
        size, digest = os.fstat(file.fileno()).st_size, b""
        frame: Frame | None = None
        while not isinstance(frame, EndFrame):
            start, head = file.tell(), file.read(_FRAME.size)
            length, expected = _FRAME.unpack(head) if len(head) == _FRAME.size else (size, b"")
            if length > size - file.tell():
                raise damage_error(path, "it is cut short")
            body = file.read(length)
            if (digest := hashlib.sha256(digest + body).digest()) != expected:
                raise damage_error(path, f"the checksum at byte {start:,} does not match")
            try:
                frame = msgspec.msgpack.decode(zstandard.decompress(body), type=Frame)
            except (zstandard.ZstdError, msgspec.DecodeError) as error:
                raise damage_error(path, f"the frame at byte {start:,} is unreadable ({error})") from error
            yield frame
        if file.tell() < size:
            raise damage_error(path, "something follows its end")


def verify_backup(path: Path) -> ContentsFrame:
    """Return the table of contents. Reads the whole file, so that damage is found before anything is written."""
    found = [frame for frame in read_frames(path) if isinstance(frame, ContentsFrame)]
    if len(found) != 1:
        raise damage_error(path, "it has no single list of contents")
    return found[0]


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC


def _require_replaceable(path: Path) -> None:
    if path.exists() and not (path.is_file() and (is_backup(path) or not path.stat().st_size)):
        raise BackupError(f"{path} exists and is not a backup. Choose another name.")


def _require_known_version(path: Path, file: BinaryIO) -> None:
    if not (line := re.fullmatch(_MAGIC + rb"([1-9]\d*)\n", file.readline(32))):
        raise BackupError(f"{path} is not a backup. Name a file that `rinf backup` wrote.")
    if (version := int(line[1])) != VERSION:
        raise BackupError(
            f"{path} has format version {version}, and this release reads {VERSION}. "
            "Restore it with the release that wrote it."
        )


def damage_error(path: Path, how: str) -> BackupError:
    return BackupError(f"{path} is damaged: {how}. Use another copy or an earlier backup.")
