"""Writes Mapbox Vector Tiles 2.1. The library for it validates every shape, which is too slow for a map."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

MEDIA_TYPE = "application/vnd.mapbox-vector-tile"
EXTENT = 4096
_MOVE_TO, _LINE_TO = 1, 2
_POINT, _LINE = 1, 2

Property = str | float


class Feature(NamedTuple):
    paths: Sequence[Sequence[Sequence[int]]]
    """Lines in the tile's own units. A point is one path of one place."""
    properties: Mapping[str, Property]


def encode_layer(name: str, features: Iterable[Feature]) -> bytes:
    """Encode one layer. A tile is the concatenation of its layers."""
    keys: dict[str, int] = {}
    values: dict[Property, int] = {}
    fields = []
    for paths, properties in features:
        tags = []
        for key, value in properties.items():
            tags += [keys.setdefault(key, len(keys)), values.setdefault(value, len(values))]
        shape = _number(3, _POINT if len(paths[0]) == 1 else _LINE) + _packed(4, _commands(paths))
        fields.append(_field(2, _packed(2, tags) + shape))
    if not fields:
        return b""
    fields += [_field(3, key.encode()) for key in keys]
    fields += [_field(4, _value(value)) for value in values]
    return _field(3, b"".join([_number(15, 2), _field(1, name.encode()), *fields, _number(5, EXTENT)]))


def _commands(paths: Sequence[Sequence[Sequence[int]]]) -> Iterator[int]:
    last_x = last_y = 0
    for path in paths:
        for index, (x, y) in enumerate(path):
            if index < 2:
                yield (len(path) - 1) << 3 | _LINE_TO if index else 1 << 3 | _MOVE_TO
            east, south, last_x, last_y = x - last_x, y - last_y, x, y
            yield east << 1 ^ east >> 31
            yield south << 1 ^ south >> 31


def _value(value: Property) -> bytes:
    return _field(1, value.encode()) if isinstance(value, str) else b"\x19" + struct.pack("<d", value)


@lru_cache(maxsize=1 << 15)
def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _number(field: int, number: int) -> bytes:
    return _varint(field << 3) + _varint(number)


def _field(field: int, content: bytes) -> bytes:
    return _varint(field << 3 | 2) + _varint(len(content)) + content


def _packed(field: int, numbers: Iterable[int]) -> bytes:
    return _field(field, b"".join(map(_varint, numbers)))
