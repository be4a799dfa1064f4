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
"""In base64 and with its envelope, a chunk stays below Kafka's default limit of 1 MiB."""

_BLOCK_SIZE = 1024 * 1024
_UNKNOWN_SIZE = -1
_SMALL_BYTES = 128 * 1024
"""So much is held back: a frame of unknown size makes its writer and each reader set up megabytes."""


class DamagedParcel(Exception):
    """The chunks do not add up to what the closing event describes."""


class Parcel(BaseModel):
    """What a closing event says of its payload."""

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
        self._held = bytearray()
        self._stream: zstandard.ZstdCompressionObj | None = None
        self._digest = hashlib.sha256()
        self.size = 0

    def write(self, data: bytes) -> None:
        self.size += len(data)
        self._digest.update(data)
        self._held += data
        if self.size > _SMALL_BYTES:
            self._compress_held(size=_UNKNOWN_SIZE)

    def _compress_held(self, *, size: int) -> "zstandard.ZstdCompressionObj":
        if self._stream is None:
            self._stream = zstandard.ZstdCompressor(level=3).compressobj(size)
        self._spool.write(self._stream.compress(self._held))
        self._held.clear()
        return self._stream

    def close(self) -> Parcel:
        self._spool.write(self._compress_held(size=self.size).flush())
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
    """The pieces that go before the closing event, read from the packer's spool."""
    spool.seek(0)
    for _ in range(parcel.chunks):
        yield spool.read(CHUNK_SIZE)


def unpack(parcel: Parcel, chunk_contents: Iterable[bytes]) -> Iterator[bytes]:
    """The payload in blocks of bounded size. The digest is checked after the last one."""
    digest = hashlib.sha256()
    reader = zstandard.ZstdDecompressor().stream_reader(b"".join([*chunk_contents, parcel.tail]))
    block_size = _BLOCK_SIZE if parcel.size > _SMALL_BYTES else max(parcel.size, 4096)
    try:
        while block := reader.read(block_size):
            digest.update(block)
            yield block
    except zstandard.ZstdError as error:
        raise DamagedParcel(f"Parcel {parcel.id} cannot be decompressed: {error}") from error
    if digest.hexdigest() != parcel.sha256:
        raise DamagedParcel(f"Parcel {parcel.id} does not match its SHA-256.")
