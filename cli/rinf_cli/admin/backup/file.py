"""The backup file: a line that names the version, then frames. docs/backups.md describes it."""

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

_MARK = b"RINF-BACKUP "
_FRAME = struct.Struct(">I32s")


class BackupRefused(Exception):
    """Its text names the cause and the mend."""


class SchemaImage(msgspec.Struct):
    """A schema without its rows."""

    migrations: list[str]
    columns: dict[str, list[str]]
    sequences: dict[str, int]
    migrated_to: dict[str, int] = {}


class Contents(msgspec.Struct, tag="contents"):
    taken_at: datetime
    schemas: dict[str, SchemaImage]
    partitions: dict[str, int]


class Rows(msgspec.Struct, tag="rows"):
    """A piece of what COPY writes. It may end within a row."""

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


class Records(msgspec.Struct, tag="records"):
    topic: str
    records: list[StoredRecord]


class End(msgspec.Struct, tag="end"):
    """Without it, the file was cut short."""


Entry = Contents | Rows | Records | End


@contextmanager
def writing(path: Path) -> Iterator[Callable[[Entry], None]]:
    """The file appears whole or not at all, and only its owner can read it."""
    _require_replaceable(path)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".rinf-backup-")
    compressor, digest = zstandard.ZstdCompressor(), b""
    try:
        with os.fdopen(descriptor, "wb") as file:

            def write(entry: Entry) -> None:
                nonlocal digest
                body = compressor.compress(msgspec.msgpack.encode(entry))
                digest = hashlib.sha256(digest + body).digest()
                file.write(_FRAME.pack(len(body), digest) + body)

            file.write(b"%s%d\n" % (_MARK, VERSION))
            yield write
            write(End())
            file.flush()
            os.fsync(file.fileno())
        rename_durably(Path(draft), path)
    finally:
        Path(draft).unlink(missing_ok=True)


def entries(path: Path) -> Iterator[Entry]:
    """Each is checked before it is given."""
    if not path.is_file():
        raise BackupRefused(f"{path} is not a regular file. Save the backup as one: it is read twice.")
    with path.open("rb") as file:
        _require_known_version(path, file)
        size, digest = os.fstat(file.fileno()).st_size, b""
        entry: Entry | None = None
        while not isinstance(entry, End):
            start, head = file.tell(), file.read(_FRAME.size)
            length, stated = _FRAME.unpack(head) if len(head) == _FRAME.size else (size, b"")
            if length > size - file.tell():
                raise _damaged(path, "it is cut short")
            body = file.read(length)
            if (digest := hashlib.sha256(digest + body).digest()) != stated:
                raise _damaged(path, f"the checksum at byte {start:,} does not match")
            try:
                entry = msgspec.msgpack.decode(zstandard.decompress(body), type=Entry)
            except (zstandard.ZstdError, msgspec.DecodeError) as error:
                raise _damaged(path, f"the frame at byte {start:,} is unreadable ({error})") from error
            yield entry
        if file.tell() < size:
            raise _damaged(path, "something follows its end")


def verified_contents(path: Path) -> Contents:
    """Read the file to its end, so that damage is found before anything is written."""
    found = [entry for entry in entries(path) if isinstance(entry, Contents)]
    if len(found) != 1:
        raise _damaged(path, "it has no single list of contents")
    return found[0]


def _require_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_MARK)) in (_MARK, b""):
                return
    raise BackupRefused(f"{path} exists and is not a backup. Choose another name.")


def _require_known_version(path: Path, file: BinaryIO) -> None:
    if not (line := re.fullmatch(_MARK + rb"(\d+)\n", file.readline(32))):
        raise BackupRefused(f"{path} is not a backup. Name a file that `rinf backup` wrote.")
    if (version := int(line[1])) != VERSION:
        raise BackupRefused(
            f"{path} has format version {version}, and this release reads {VERSION}. "
            "Restore it with the release that wrote it."
        )


def _damaged(path: Path, how: str) -> BackupRefused:
    return BackupRefused(f"{path} is damaged: {how}. Use another copy or an earlier backup.")
