"""The records in a decision's parcel, one JSON object a line."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import msgspec
import zstandard

from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import ElementKey, Kind, Part

ChangeKind = Literal["added", "changed", "withdrawn"]

_PARTS = msgspec.json.Decoder(list[Part])
_IDENTITY = msgspec.json.Decoder(tuple[str, ...])
NO_PARTS = b"[]"


class ElementChange(msgspec.Struct, tag="change", tag_field="record"):
    """An element before and after a submission: a list of parts, one for each period of validity.

    Both lists stay encoded until `decode_parts` is called, since most readers need only one.
    """

    kind: Kind
    identity: tuple[str, ...]
    change: ChangeKind
    before: msgspec.Raw
    after: msgspec.Raw

    @property
    def key(self) -> ElementKey:
        return ElementKey(self.kind, self.identity)


class StandingFindings(msgspec.Struct, tag="standing", tag_field="record"):
    """All current findings, old and new, of the elements that were validated for an update."""

    identities: list[tuple[str, ...]]
    groups: list[FindingGroup]


Record = ElementChange | FindingGroup | StandingFindings
_RECORD: msgspec.json.Decoder[Record] = msgspec.json.Decoder(Record)


def encode_record(record: Record) -> bytes:
    return msgspec.json.encode(record) + b"\n"


def read_records(blocks: Iterable[bytes]) -> Iterator[Record]:
    """Decode the records from the blocks of an unpacked parcel."""
    unfinished: list[bytes] = []
    for block in blocks:
        *lines, rest = block.split(b"\n")
        for line in lines:
            yield _RECORD.decode(b"".join([*unfinished, line]))
            unfinished.clear()
        unfinished.append(rest)


def encode_parts(parts: Sequence[Part]) -> bytes:
    return msgspec.json.encode(parts)


def decode_parts(encoded: bytes | msgspec.Raw) -> list[Part]:
    return _PARTS.decode(encoded)


class _Codecs(threading.local):
    """Zstandard codecs for each thread. They are not thread-safe, and creating one costs as much as using it."""

    def __init__(self) -> None:
        self.compressor = zstandard.ZstdCompressor(level=1)
        self.decompressor = zstandard.ZstdDecompressor()


_CODECS = _Codecs()


def compress(encoded: bytes) -> bytes:
    """Compress encoded parts for storage in tables, to about a tenth of their size."""
    # Copied, because zstandard's result keeps a buffer as large as its input.
    return bytes(memoryview(_CODECS.compressor.compress(encoded)))


def decompress(stored: bytes) -> bytes:
    return _CODECS.decompressor.decompress(stored)


def encode_identity(identity: Sequence[str]) -> str:
    """Encode an identity as one string, for use as a table key."""
    return msgspec.json.encode(identity).decode()


def decode_identity(encoded: str) -> tuple[str, ...]:
    return _IDENTITY.decode(encoded)
