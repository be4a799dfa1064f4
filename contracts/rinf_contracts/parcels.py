"""Payloads of any size, carried in messages of a bounded size.

A payload is compressed as one Zstandard frame and cut into pieces. Each piece but the last is a `Chunk`
event. The last rides in the closing event, so a small payload takes one message.
"""

import hashlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO
from uuid import uuid4

import zstandard
from pydantic import BaseModel, ConfigDict, Field

CHUNK_SIZE = 512 * 1024
"""Chosen so that a chunk, in base64 and with its envelope, stays below Kafka's default limit of 1 MiB."""

_BLOCK_SIZE = 1024 * 1024
_UNKNOWN_SIZE = -1
_MAX_BUFFERED_BYTES = 128 * 1024
"""Payloads up to this size are buffered: a frame of unknown size makes its writer and readers allocate megabytes."""


class DamagedParcel(Exception):
    """The chunks cannot be decompressed, or do not match the digest in the closing event."""


class Parcel(BaseModel):
    """Describes a compressed payload that is split over chunk events, and holds its last piece."""

    model_config = ConfigDict(frozen=True, ser_json_bytes="base64", val_json_bytes="base64")

    id: str = Field(description="Ties the chunks to this closing event.")
    size: int = Field(description="Bytes in the payload before compression.")
    sha256: str = Field(description="Digest of the payload before compression.")
    chunks: int = Field(description="How many chunk events came first.")
    tail: bytes = Field(description="The last piece of the Zstandard frame.")


class Packer:
    """Compresses a payload into `spool` as it is written."""

    def __init__(self, spool: BinaryIO) -> None:
        self._spool = spool
        self._buffer = bytearray()
        self._stream: zstandard.ZstdCompressionObj | None = None
        self._digest = hashlib.sha256()
        self.size = 0

    def write(self, data: bytes) -> None:
        self.size += len(data)
        self._digest.update(data)
        self._buffer += data
        if self.size > _MAX_BUFFERED_BYTES:
            self._compress_buffer(size=_UNKNOWN_SIZE)

    def _compress_buffer(self, *, size: int) -> "zstandard.ZstdCompressionObj":
        if self._stream is None:
            self._stream = zstandard.ZstdCompressor(level=3).compressobj(size)
        self._spool.write(self._stream.compress(self._buffer))
        self._buffer.clear()
        return self._stream

    def close(self) -> Parcel:
        self._spool.write(self._compress_buffer(size=self.size).flush())
        chunks = (self._spool.tell() - 1) // CHUNK_SIZE
        self._spool.seek(chunks * CHUNK_SIZE)
        return Parcel(
            id=uuid4().hex,
            size=self.size,
            sha256=self._digest.hexdigest(),
            chunks=chunks,
            tail=self._spool.read(),
        )


def chunk_contents(parcel: Parcel, spool: BinaryIO) -> Iterator[bytes]:
    """Yield the chunks that precede the closing event, read from the packer's spool file."""
    spool.seek(0)
    for _ in range(parcel.chunks):
        yield spool.read(CHUNK_SIZE)


def unpack(parcel: Parcel, chunk_contents: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the decompressed payload in blocks of bounded size. The digest is checked after the last block."""
    digest = hashlib.sha256()
    reader = zstandard.ZstdDecompressor().stream_reader(b"".join([*chunk_contents, parcel.tail]))
    block_size = _BLOCK_SIZE if parcel.size > _MAX_BUFFERED_BYTES else max(parcel.size, 4096)
    try:
        while block := reader.read(block_size):
            digest.update(block)
            yield block
    except zstandard.ZstdError as error:
        raise DamagedParcel(f"Parcel {parcel.id} cannot be decompressed: {error}") from error
    if digest.hexdigest() != parcel.sha256:
        raise DamagedParcel(f"Parcel {parcel.id} does not match its SHA-256.")
