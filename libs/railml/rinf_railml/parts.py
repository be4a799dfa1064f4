"""Builds the parts of the network model, with the line of the file that each part and entry comes from."""

from collections.abc import Iterable
from datetime import date
from typing import Self

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format import model
from rinf_contracts.json_format.shapes import SHAPES
from rinf_contracts.json_format.statements import parameter_entry, slot_entry
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.topology.references import NetReference, reference_entry
from rinf_contracts.values import Period

_SLOTS = {kind: {slot.key: slot for slot in shape.slots} for kind, shape in SHAPES.items()}

FieldValue = model.Scalar | model.Object | None


class PartBuilder:
    """Fields are named as in the JSON format. One whose value is None is left out."""

    def __init__(self, kind: Kind, line: int, period: Period | None = None, /, **fields: FieldValue) -> None:
        first, last = period or Period()
        self.part = Part(
            kind, None if first == date.min else str(first), None if last == date.max else str(last)
        )
        self.lines = {id(self.part): [line]}
        for key in _SLOTS[kind]:
            self.field(key, fields.pop(key, None))
        if fields:
            raise TypeError(f"A {kind} has no field {', '.join(fields)}")

    def field(self, key: str, value: FieldValue) -> None:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if value is not None:
            self.add(slot_entry(self.part.kind, _SLOTS[self.part.kind][key], value))

    def parameter(self, name: str, value: model.Scalar | None, line: int | None = None) -> Self:
        if value is not None:
            self.add(entry_of(self.part.kind, name, value), line)
        return self

    def refer(self, references: Iterable[NetReference]) -> Self:
        for entry in dict.fromkeys(map(reference_entry, references)):
            self.add(entry)
        return self

    def add(self, entry: Entry, line: int | None = None) -> None:
        own = self.lines[id(self.part)]
        own.append(line or own[0])
        self.part.entries.append(entry)

    def hold(self, inner: "PartBuilder") -> None:
        self.part.parts.append(inner.part)
        self.lines |= inner.lines


def entry_of(kind: Kind, name: str, value: model.Scalar, set: str | None = None) -> Entry:
    """Return the entry of a parameter named by its XML ID. A track in a point borrows some by their number."""
    catalogue = load_catalogue()
    if catalogue.of_entry(kind, Entry(id=name)) is None:
        name = catalogue.find(name, Kind.SECTION_TRACK)[0].number
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return parameter_entry(kind, name, model.Statement(value=value, set=set))
