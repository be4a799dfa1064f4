"""Converts the differences of each element to a row. For a whole country this runs in a worker process."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import msgspec

from rinf_contracts.differences import Difference, compare, kind_of_change
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.records import (
    ElementChange,
    compress,
    decode_identity,
    decode_parts,
    decompress,
    encode_identity,
    read_records,
)
from rinf_query.tables.submissions.standing_findings import unpadded

_DIFFERENCES = msgspec.json.Decoder(list[Difference])


class _Dates(msgspec.Struct, frozen=True, gc=False):
    """A part without its content."""

    valid_from: str | None = None
    valid_until: str | None = None


_DATES = msgspec.json.Decoder(tuple[_Dates, ...])
_Columns = tuple[str, list[str], bytes]
"""The last three columns of a `ChangeRow`."""


class ChangeRow(NamedTuple):
    """The fields are columns of `changes`."""

    kind: str
    identity: str
    unpadded: str
    change: str
    parameters: list[str]
    differences: bytes

    @property
    def key(self) -> ElementKey:
        return ElementKey(Kind(self.kind), decode_identity(self.identity))

    def read(self) -> list[Difference]:
        return _DIFFERENCES.decode(decompress(self.differences))


class ElementStates(NamedTuple):
    """The stored bodies of one element in two versions."""

    kind: str
    identity: str
    before: list[bytes]
    after: list[bytes]


def changes_in(batch: bytes) -> list[ChangeRow]:
    return [
        _row(record.key, _compare_record(record))
        for record in read_records([batch])
        if isinstance(record, ElementChange)
    ]


def changes_between(elements: Iterable[ElementStates]) -> list[ChangeRow]:
    """Compare the two states of each element. One that changed and changed back is left out."""
    return [
        _row(ElementKey(Kind(kind), decode_identity(identity)), _columns(differences))
        for kind, identity, before, after in elements
        if (differences := compare(_parts(before), _parts(after)))
    ]


def _parts(bodies: Iterable[bytes]) -> list[Part]:
    return [part for body in bodies for part in decode_parts(decompress(body))]


def _compare_record(record: ElementChange) -> _Columns:
    if record.change == "changed":
        return _columns(compare(decode_parts(record.before), decode_parts(record.after)))
    return _added_or_withdrawn(record.kind, _DATES.decode(record.before), _DATES.decode(record.after))


@lru_cache(maxsize=1024)
def _added_or_withdrawn(kind: Kind, *states: tuple[_Dates, ...]) -> _Columns:
    """Compare the dates alone, which are all that such a change reports. Cached, as most elements share them."""
    before, after = ([Part(kind, part.valid_from, part.valid_until) for part in state] for state in states)
    return _columns(compare(before, after))


def _columns(differences: Sequence[Difference]) -> _Columns:
    parameters = sorted({difference.parameter for difference in differences if difference.parameter})
    return kind_of_change(differences).value, parameters, compress(msgspec.json.encode(differences))


def _row(key: ElementKey, columns: _Columns) -> ChangeRow:
    return ChangeRow(key.kind.value, encode_identity(key.identity), unpadded(key.identity), *columns)
