"""Keeps a point's connections on the tracks of the sections that take the place of others."""

from collections.abc import Mapping
from functools import partial

from msgspec.structs import replace

from rinf_contracts.connections import read_connection
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.values import Period
from rinf_validation.updates.editing.periods import edit_during
from rinf_validation.updates.structure.editor import Editor

Identity = tuple[str, ...]


def reconnect(editor: Editor, point: str, sections: Mapping[Identity, Identity], window: Period) -> None:
    """Let the connections of a point name each new section in place of the old."""
    unpadded = {tuple(map(str.strip, old)): new for old, new in sections.items()}
    for key in editor.copy.at_point(point, Kind.OPERATIONAL_POINT):
        old = editor.copy[key]
        if (new := edit_during(old, window, partial(_reconnected, unpadded))) != old:
            editor.copy.put(key, new, line=editor.line)


def _reconnected(sections: Mapping[Identity, Identity], point: Part) -> Part:
    parts = [
        replace(part, entries=[_renamed(entry, sections) for entry in part.entries])
        if part.kind is Kind.CONNECTION
        else part
        for part in point.parts
    ]
    return replace(point, parts=parts)


def _renamed(entry: Entry, sections: Mapping[Identity, Identity]) -> Entry:
    if (connection := read_connection(entry)) is None:
        return entry
    attributes = dict(entry.attributes)
    for side, end in (("From", connection.start), ("To", connection.end)):
        if new := sections.get(tuple(map(str.strip, end.section or ()))):
            attributes.update(zip((f"{side}Line", f"{side}Start", f"{side}End"), new, strict=True))
    return replace(entry, attributes=tuple(attributes.items()))
