"""The differences of each element as a row. For a whole country these run in a worker process."""

from collections.abc import Iterable, Sequence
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
from rinf_query.quality.standing import unpadded

_DIFFERENCES = msgspec.json.Decoder(list[Difference])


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


class TwoStates(NamedTuple):
    """The stored bodies of one element in two versions."""

    kind: str
    identity: str
    before: list[bytes]
    after: list[bytes]


def changes_in(batch: bytes) -> list[ChangeRow]:
    return [
        _row(record.key, compare(decode_parts(record.before), decode_parts(record.after)))
        for record in read_records([batch])
        if isinstance(record, ElementChange)
    ]


def changes_between(elements: Iterable[TwoStates]) -> list[ChangeRow]:
    """An element that changed and changed back is left out."""
    return [
        _row(ElementKey(Kind(kind), decode_identity(identity)), differences)
        for kind, identity, before, after in elements
        if (differences := compare(_parts(before), _parts(after)))
    ]


def _parts(bodies: Iterable[bytes]) -> list[Part]:
    return [part for body in bodies for part in decode_parts(decompress(body))]


def _row(key: ElementKey, differences: Sequence[Difference]) -> ChangeRow:
    return ChangeRow(
        kind=key.kind.value,
        identity=encode_identity(key.identity),
        unpadded=unpadded(key.identity),
        change=kind_of_change(differences).value,
        parameters=sorted({difference.parameter for difference in differences if difference.parameter}),
        differences=compress(msgspec.json.encode(differences)),
    )
