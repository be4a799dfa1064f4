"""A Kafka record, reduced to what consuming needs."""

import hashlib
import zlib
from dataclasses import dataclass
from typing import Self

from aiokafka import ConsumerRecord

PLACEMENT_HEADER = "rinf-partitions"

_OVERHEAD_BYTES = 500


@dataclass(frozen=True, slots=True)
class Record:
    partition: int
    offset: int
    key: str
    raw_key: bytes | None
    value: bytes | None
    placed_by: int | None = None
    """The number of partitions among which its producer chose, if it noted that."""

    @classmethod
    def of(cls, record: ConsumerRecord) -> Self:
        key = indexable((record.key or b"").decode(errors="backslashreplace"))
        noted = dict(record.headers).get(PLACEMENT_HEADER) or b""
        placed_by = int(noted) if noted.isdigit() and len(noted) < 10 else None
        return cls(record.partition, record.offset, key, record.key, record.value, placed_by)

    @property
    def checksum(self) -> int:
        return zlib.crc32(self.value or b"")

    @property
    def size(self) -> int:
        """Roughly the memory that holding it takes."""
        return len(self.value or b"") + len(self.raw_key or b"") + _OVERHEAD_BYTES


def indexable(name: str) -> str:
    """Return the name, or its hash if PostgreSQL could not index it: anyone may have written to the topic."""
    if len(name) <= 200 and name.isprintable():
        return name
    return hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()
