"""Keeps the elements of a submitted file out of memory until the decision on it is made."""

import io
import weakref
from collections.abc import Iterator, Mapping
from tempfile import SpooledTemporaryFile

from rinf_contracts.network import ElementKey, Part
from rinf_contracts.records import compress, encode_parts
from rinf_validation.datasets.working_copy import load_parts

_IN_MEMORY_BYTES = 8 * 1024 * 1024


class ElementSpool(Mapping[ElementKey, bytes]):
    """Each element's compressed parts in a temporary file, in the order in which they were added."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets: dict[ElementKey, list[tuple[int, int]]] = {}

    def add(self, key: ElementKey, description: Part) -> None:
        start = self._file.seek(0, io.SEEK_END)
        size = self._file.write(compress(encode_parts([description])))
        self._offsets.setdefault(key, []).append((start, size))

    def __getitem__(self, key: ElementKey) -> bytes:
        periods = [self._read(*offset) for offset in self._offsets[key]]
        if len(periods) == 1:
            return periods[0]
        return compress(encode_parts([part for period in periods for part in load_parts(period)]))

    def __contains__(self, key: object) -> bool:
        return key in self._offsets

    def __iter__(self) -> Iterator[ElementKey]:
        return iter(self._offsets)

    def __len__(self) -> int:
        return len(self._offsets)

    def _read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)
