"""Converts JSON objects to parts."""

from collections.abc import Iterator

from rinf_contracts.connections import Connection, TrackReference, connection_entry
from rinf_contracts.json_format import model
from rinf_contracts.json_format.faults import InvalidJson, converted, inside
from rinf_contracts.json_format.shapes import SHAPES, in_schema_order
from rinf_contracts.json_format.statements import parameter_entry, slot_entry
from rinf_contracts.json_format.subsets import Subsets
from rinf_contracts.json_format.verbatim import from_verbatim, part_attributes, part_namespace
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.topology.references import reference_entry

_VALUELESS_STATEMENTS = {
    "not_applicable": model.Statement(applicability="N"),
    "not_yet_available": model.Statement(applicability="NYA"),
}


def part_from_json(kind: Kind, decoded: object, subsets: Subsets | None = None) -> Part:
    """Convert a decoded JSON object to a part. Raise `InvalidJson`, with the path of the error, if it is invalid.

    Tracks inherit the entries of their subsets from `subsets`, which is `Subsets(header.parts)`.
    """
    written = converted(decoded, SHAPES[kind].struct)
    subsets = subsets or Subsets()
    subsets.size(_subset_names(written))
    return _read_part(kind, written, subsets)


def _subset_names(written: model.Described) -> Iterator[str]:
    for track in (written, *getattr(written, "tracks", ())):
        if isinstance(track, model.SectionTrack | model.PointTrack):
            yield from track.subsets


def _read_part(kind: Kind, written: model.Described, subsets: Subsets) -> Part:
    part = Part(
        kind,
        entries=[*_read_fields(kind, written), *_read_parameters(kind, written)],
        attributes=part_attributes(written.attributes),
        text=written.text,
        namespace=part_namespace(written.namespace),
    )
    for index, entry in enumerate(written.entries):
        with inside("entries", index):
            part.entries.append(from_verbatim(kind, entry))
    if isinstance(written, model.Dated):
        part.valid_from, part.valid_until = written.valid_from, written.valid_until
    if isinstance(written, model.Located):
        part.entries += map(reference_entry, written.references)
    if isinstance(written, model.Connection):
        part.entries += _read_connection(written)
    if isinstance(written, model.SectionTrack | model.PointTrack) and written.subsets:
        part.subsets = tuple(written.subsets)
        if written.inherit:
            part.entries += subsets.inherited(kind, part.subsets, part.entries)
    part.entries = in_schema_order(kind, part.entries)
    for key, child_kind in SHAPES[kind].lists:
        for index, child in enumerate(getattr(written, key)):
            with inside(key, index):
                part.parts.append(_read_part(child_kind, child, subsets))
    return part


def _read_fields(kind: Kind, written: model.Described) -> Iterator[Entry]:
    for slot in SHAPES[kind].slots:
        if (given := getattr(written, slot.key)) is not None:
            with inside(slot.key):
                yield from [slot_entry(kind, slot, each) for each in (given if slot.repeats else [given])]


def _read_parameters(kind: Kind, written: model.Described) -> list[Entry]:
    entries = []
    name = ""
    with inside("parameters"):
        try:  # Not `inside` for each parameter: a large file has a million of them.
            for name, given in written.parameters.items():
                for each in given if isinstance(given, list) else (given,):
                    entries.append(parameter_entry(kind, name, each))
        except InvalidJson as error:
            raise InvalidJson(error.cause, name) from error
    for key, statement in _VALUELESS_STATEMENTS.items():
        for index, name in enumerate(getattr(written, key)):
            try:
                entries.append(parameter_entry(kind, name, statement))
            except InvalidJson as error:
                raise InvalidJson(error.cause, key, index) from error
    return entries


def _read_connection(written: model.Connection) -> list[Entry]:
    if written.start is not None and written.end is not None:
        connection = Connection(_read_end(written.start), _read_end(written.end), written.direction)
        return [connection_entry(connection)]
    if (written.start, written.end, written.direction) != (None, None, "both"):
        raise InvalidJson("A connection has two ends. Give both from and to.")
    return []


def _read_end(end: str | int | model.AdjoiningTrack) -> TrackReference:
    if isinstance(end, model.AdjoiningTrack):
        return TrackReference(str(end.track), (str(end.line), str(end.start), str(end.end)))
    return TrackReference(str(end))
