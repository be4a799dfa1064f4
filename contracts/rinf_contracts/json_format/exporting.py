"""Converts parts to JSON objects. A short form is used only where it reads back as the same entry."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from functools import lru_cache

import msgspec

from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.connections import TrackReference, connection_entry, read_connection
from rinf_contracts.json_format import model
from rinf_contracts.json_format.faults import InvalidJson
from rinf_contracts.json_format.shapes import SHAPES, SLOTS, XML_ATTRIBUTES, Slot
from rinf_contracts.json_format.statements import as_text, parameter_entry, slot_entry
from rinf_contracts.json_format.subsets import Subsets
from rinf_contracts.json_format.verbatim import to_verbatim
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.topology.fields import field_of
from rinf_contracts.topology.references import read_reference, reference_entry

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,9}(\.[0-9]{0,9}[1-9])?")
_WITHOUT_VALUE = {"N": "not_applicable", "NYA": "not_yet_available"}


def part_to_json(part: Part, subsets: Subsets | None = None) -> model.Described:
    """Convert a part to an object for `msgspec.json.encode`, omitting entries that tracks inherit from `subsets`."""
    subsets = subsets or Subsets()
    shape = SHAPES[part.kind]
    written = shape.struct(attributes=dict(part.attributes), text=part.text, namespace=part.namespace)
    if isinstance(written, model.Dated):
        written.valid_from, written.valid_until = part.valid_from, part.valid_until
    entries = part.entries
    if isinstance(written, model.SectionTrack | model.PointTrack) and part.subsets:
        written.subsets = list(part.subsets)
        own = [entry for entry in entries if entry.subset is None]
        written.inherit = Counter(own + subsets.inherited(part.kind, part.subsets, own)) == Counter(entries)
        entries = own if written.inherit else entries
    if isinstance(written, model.Connection):
        entries = _write_connection(written, entries)
    if isinstance(written, model.Located):
        entries = _write_references(written, entries)
    _write_parameters(part.kind, written, _write_fields(part.kind, written, entries))
    for key, kind in shape.lists:
        setattr(written, key, [part_to_json(child, subsets) for child in part.parts if child.kind is kind])
    return written


def _write_fields(kind: Kind, written: model.Described, entries: list[Entry]) -> list[Entry]:
    """Write the entries that are named fields, and return the others. The first of a repeated field stays first."""
    others = []
    slots, closed = SLOTS[kind], set()
    for entry in entries:
        slot = slots.get(entry.tag or entry.id or "")
        if slot is None:
            others.append(entry)
            continue
        given = None if slot in closed else _as_field(kind, slot, entry)
        if given is None:
            written.entries.append(to_verbatim(entry))
        elif slot.repeats:
            getattr(written, slot.key).append(given)
            continue
        else:
            setattr(written, slot.key, given)
        closed.add(slot)
    return others


def _write_parameters(kind: Kind, written: model.Described, entries: list[Entry]) -> None:
    parameters: dict[str, list[model.Given]] = defaultdict(list)
    for entry in entries:
        given = _as_parameter(kind, entry)
        if given is None:
            written.entries.append(to_verbatim(entry))
        elif entry.applicability in _WITHOUT_VALUE and (entry.value, entry.label, entry.set) == (None,) * 3:
            getattr(written, _WITHOUT_VALUE[entry.applies]).append(entry.name)
        else:
            parameters[entry.name].append(given)
    written.parameters = {name: each if len(each) > 1 else each[0] for name, each in parameters.items()}


def _write_connection(written: model.Connection, entries: list[Entry]) -> list[Entry]:
    for index, entry in enumerate(entries):
        if (connection := read_connection(entry)) and connection_entry(connection) == entry:
            written.start, written.end = _as_end(connection.start), _as_end(connection.end)
            written.direction = connection.direction
            return entries[:index] + entries[index + 1 :]
    return entries


def _write_references(written: model.Located, entries: list[Entry]) -> list[Entry]:
    others = []
    for entry in entries:
        if entry.tag and (reference := read_reference(entry)) and reference_entry(reference) == entry:
            written.references.append(reference)
        else:
            others.append(entry)
    return others


def _as_end(reference: TrackReference) -> str | model.AdjoiningTrack:
    if reference.section is None:
        return reference.track
    line, start, end = reference.section
    return model.AdjoiningTrack(line, start, end, reference.track)


def _as_field(kind: Kind, slot: Slot, entry: Entry) -> model.Scalar | model.Object | None:
    forms = [_compound(slot.compound, entry)] if slot.compound else _forms(kind, entry, slot.applicability)
    return next((form for form in forms if slot_entry(kind, slot, form) == entry), None)


@lru_cache(maxsize=32768)
def _as_parameter(kind: Kind, entry: Entry) -> model.Given | None:
    if load_catalogue().of_entry(kind, entry):
        with suppress(InvalidJson):
            forms = _forms(kind, entry, "Y")
            return next((form for form in forms if parameter_entry(kind, entry.name, form) == entry), None)
    return None


def _compound(struct: type[model.Object], entry: Entry) -> str | model.Object:
    texts = {key: entry.attribute(XML_ATTRIBUTES[key]) for key in struct.__struct_fields__}
    if struct is model.Country and texts["code"] is not None and texts["version"] == model.USUAL_VERSION:
        return texts["code"]
    numeric = ("latitude", "longitude", "km")
    return struct(**{key: _number(text) if text and key in numeric else text for key, text in texts.items()})


def _forms(kind: Kind, entry: Entry, usual_applicability: str | None) -> list[model.Given]:
    """Return the JSON forms that may represent the entry, the simplest first."""
    values: list[model.Scalar | None] = [entry.value]
    if entry.value and (known := load_catalogue().of_entry(kind, entry) or field_of(kind, entry.tag)):
        if known.type in (ValueType.INTEGER, ValueType.DECIMAL, "number"):
            values.insert(0, _number(entry.value))
        elif known.type in (ValueType.BOOLEAN, "boolean"):
            values.insert(0, entry.value == "Y")
    stated = None if entry.applicability == usual_applicability else entry.applicability
    if stated not in (None, "Y", "N", "NYA"):
        return []
    details = {"applicability": stated, "label": entry.label, "set": entry.set}
    plain = all(detail is None for detail in details.values())
    return [
        value
        if plain and value is not None
        else msgspec.convert({"value": value, **details}, model.Statement)
        for value in values
    ]


def _number(text: str) -> model.Number:
    if not _PLAIN_NUMBER.fullmatch(text):
        return text
    number = float(text) if "." in text else int(text)
    return number if as_text(number) == text else text
