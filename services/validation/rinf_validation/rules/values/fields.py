"""Checks the entries that are no parameters: the fields of the track-level network, and net references."""

import re
from collections.abc import Iterator

from rinf_contracts.catalogue.geometry import read_geometry
from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, PROPERTY_TAG, REFERENCE_TAG, Entry, Kind
from rinf_contracts.topology import fields
from rinf_contracts.topology.fields import Field, field_of
from rinf_contracts.topology.references import read_reference
from rinf_contracts.values import read_number
from rinf_topology.elements import read_boolean
from rinf_topology.geometry import paths_of
from rinf_validation.rules.findings import Rule
from rinf_validation.rules.values.definitions import ValueIssue

UNREADABLE_FIELD = Rule(
    "topology-field-unreadable",
    Severity.WARNING,
    "The {field} of a {noun} cannot be read, so it is kept but not used. Write {expected}.",
    blocks_updates=True,
)
UNREADABLE_REFERENCE = Rule(
    "reference-unreadable",
    Severity.WARNING,
    "A net reference cannot be read, so it is kept but not used. Write it as a point, linear or area reference.",
    blocks_updates=True,
)

_MANAGER_CODE = re.compile("[0-9A-Z]{4}")


def is_topological(kind: Kind, entry: Entry) -> bool:
    is_property = entry.tag == PROPERTY_TAG and bool(entry.id)
    return is_property or entry.tag == REFERENCE_TAG or field_of(kind, entry.tag) is not None


def check_topological(kind: Kind, entry: Entry) -> Iterator[ValueIssue]:
    if entry.tag == REFERENCE_TAG and read_reference(entry) is None:
        yield ValueIssue(UNREADABLE_REFERENCE, {})
    field, text = field_of(kind, entry.tag), entry.given
    if field and text and (expected := _expected(field, text)):
        cause = {"field": field.key, "noun": LAYOUTS[kind].noun, "expected": expected}
        yield ValueIssue(UNREADABLE_FIELD, cause)


def _expected(field: Field, text: str) -> str | None:
    """Return what to write in place of the text, or None if it is readable."""
    match field.type:
        case "number" if (number := read_number(text)) is None or (number < 0 and field is fields.LENGTH):
            return f"a number {'of 0 or more' if field is fields.LENGTH else 'such as 12.5'}, with no unit"
        case "boolean" if read_boolean(text) is None:
            return "true or false"
        case "code" if text.casefold() not in map(str.casefold, field.codes):
            return f"one of {', '.join(field.codes)}"
        case "geometry" if read_geometry(text) is None and not paths_of(text):
            return "Well Known Text, such as 'LINESTRING (4.35 50.84, 4.36 50.86)'"
    if field is fields.MANAGER and not _MANAGER_CODE.fullmatch(text):
        return "the organisation code in four digits or capitals, such as 0080"
    return None
