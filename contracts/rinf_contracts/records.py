"""The records in a decision's parcel, one JSON object a line."""

import hashlib
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import msgspec
import zstandard

from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.standing_updates.values import KeptElement, MergedValue

ChangeKind = Literal["added", "changed", "withdrawn"]

_PARTS = msgspec.json.Decoder(list[Part])
_IDENTITY = msgspec.json.Decoder(tuple[str, ...])
NO_PARTS = b"[]"

_MAX_KEY_BYTES = 2000
"""PostgreSQL refuses an index entry of over 2,704 bytes, and an entry holds other columns too."""
_SHORT_ESCAPES = {"\\\\": "\x01", '\\"': "\x02", "\\t": "\x03", "\\n": "\x04", "\\r": "\x05"}
"""A byte that JSON never holds, for each escape that an ID can need. The backslash must be replaced first."""
_FULL_ESCAPES = str.maketrans({short: full for full, short in _SHORT_ESCAPES.items()})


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


class StandingFindings(msgspec.Struct, tag="standing", tag_field="record", omit_defaults=True):
    """All current findings, old and new, of the elements that were validated for an update."""

    identities: list[tuple[str, ...]]
    groups: list[FindingGroup]
    network_rules: tuple[str, ...] = ()
    """The rules about the whole network that were checked again for these elements, as an update usually does not."""


class _StandingLine(StandingFindings, tag="standing"):
    """A reader refuses an unknown tag but ignores an unknown field, so the records of a merge travel as fields."""

    merged_value: MergedValue | None = None
    kept_element: KeptElement | None = None


Record = ElementChange | FindingGroup | StandingFindings
MergeRecord = MergedValue | KeptElement
_LINE: msgspec.json.Decoder[ElementChange | FindingGroup | _StandingLine] = msgspec.json.Decoder(
    ElementChange | FindingGroup | _StandingLine
)


def encode_record(record: Record | MergeRecord) -> bytes:
    if isinstance(record, MergedValue):
        record = _StandingLine([], [], merged_value=record)
    elif isinstance(record, KeptElement):
        record = _StandingLine([], [], kept_element=record)
    return msgspec.json.encode(record) + b"\n"


def read_records(blocks: Iterable[bytes]) -> Iterator[Record]:
    """Decode the changes and findings from the blocks of an unpacked parcel."""
    return (record for record in read_all_records(blocks) if not isinstance(record, MergeRecord))


def read_all_records(blocks: Iterable[bytes]) -> Iterator[Record | MergeRecord]:
    """Like `read_records`, and also yield what a full file does to standing updates."""
    unfinished: list[bytes] = []
    for block in blocks:
        *lines, rest = block.split(b"\n")
        for line in lines:
            yield _decode_line(b"".join([*unfinished, line]))
            unfinished.clear()
        unfinished.append(rest)


def _decode_line(line: bytes) -> Record | MergeRecord:
    record = _LINE.decode(line)
    if not isinstance(record, _StandingLine):
        return record
    findings = StandingFindings(record.identities, record.groups, record.network_rules)
    return record.merged_value or record.kept_element or findings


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
    """Encode an identity as one string, for use as a table key.

    It is JSON, unless that is too long for an index. Escapes can double the size of IDs, so each then takes one byte.
    """
    encoded = msgspec.json.encode(identity)
    key = encoded.decode()
    if len(encoded) > _MAX_KEY_BYTES:
        for full, short in _SHORT_ESCAPES.items():
            key = key.replace(full, short)
    return key


def decode_identity(encoded: str) -> tuple[str, ...]:
    return _IDENTITY.decode(encoded if encoded.isprintable() else encoded.translate(_FULL_ESCAPES))


def index_key(text: str) -> str:
    """Return a key for finding a text of any length in an index: the text itself, or the digest of a long one."""
    encoded = text.encode()
    # No published text holds the control character, so none can pass for a digest.
    return text if len(encoded) <= _MAX_KEY_BYTES else f"\x01{hashlib.sha256(encoded).hexdigest()}"
