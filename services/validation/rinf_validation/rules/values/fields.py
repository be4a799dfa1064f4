"""Checks the entries that are no parameters: the fields of the track-level network, and net references."""

import re
from collections.abc import Iterator

from rinf_contracts.catalogue.geometry import read_geometry
from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, PROPERTY_TAG, REFERENCE_TAG, Entry, Kind
from rinf_contracts.topology import fields
from rinf_contracts.topology.fields import Field, field_of
from rinf_contracts.topology.readings import read_boolean
from rinf_contracts.topology.references import extents_in, places_in, read_reference
from rinf_contracts.values import read_number
from rinf_rdf.terms import ERA
from rinf_topology.geometry import line_of, paths_of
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
    "A net reference cannot be read in full, so it is kept but may place nothing. {advice}",
    blocks_updates=True,
)
DATED_VALUE = Rule(
    "value-dated",
    Severity.WARNING,
    "A value is dated with era:parameterApplicability. It is published, but searches and checks use only the plain "
    "value. To date a value, describe its part once for each period of validity.",
)

_APPLICABILITY = f"{ERA}parameterApplicability"
_WKT = "Well Known Text in degrees, such as 'LINESTRING (4.35 50.84, 4.36 50.86)'"
_MANAGER_CODE = re.compile("[0-9A-Z]{4}")


def is_topological(kind: Kind, entry: Entry) -> bool:
    is_property = entry.tag == PROPERTY_TAG and bool(entry.id)
    return is_property or entry.tag == REFERENCE_TAG or field_of(kind, entry.tag) is not None


def check_topological(kind: Kind, entry: Entry) -> Iterator[ValueIssue]:
    if entry.tag == REFERENCE_TAG:
        yield from (
            ValueIssue(UNREADABLE_REFERENCE, {"advice": each}) for each in dict.fromkeys(_advice(entry))
        )
    elif entry.tag == PROPERTY_TAG and entry.id == _APPLICABILITY:
        yield ValueIssue(DATED_VALUE, {})
    field, text = field_of(kind, entry.tag), entry.given
    if field and text and (expected := _expected(kind, field, text)):
        cause = {"field": field.key, "noun": LAYOUTS[kind].noun, "expected": expected}
        yield ValueIssue(UNREADABLE_FIELD, cause)


def _advice(entry: Entry) -> Iterator[str]:
    """Yield what to do about each fault of a net reference."""
    reference = read_reference(entry)
    if reference is None:
        yield "Write it as a point, linear or area reference."
        return
    places, extents = list(places_in(reference)), extents_in(reference)
    if any(place.element and place.offset_m is None for place in places):
        yield "Give the offset of each place on a linear element."
    if any(not place.element and place.offset_m is not None for place in places):
        yield "Name the linear element of each offset."
    geometries = list(filter(None, (each.geometry for each in (reference, *extents, *places))))
    if not all(map(_is_geometry, geometries)):
        yield f"Write its geometry as {_WKT}."
    is_placed = any(place.element or place.offset_m is not None or place.line_coordinates for place in places)
    if not (geometries or is_placed or any(extent.elements for extent in extents)):
        yield "Give it linear elements or a geometry."


def _is_geometry(text: str) -> bool:
    """One that names another coordinate system than degrees is right, though the register cannot draw it."""
    names_system = text.lstrip().upper().startswith(("<", "SRID")) and "CRS84" not in text[:200]
    return bool(paths_of(text)) or (names_system and read_geometry(" ".join(text.split())) is not None)


def _expected(kind: Kind, field: Field, text: str) -> str | None:
    """Return what to write in place of the text, or None if it is readable."""
    match field.type:
        case "number" if (number := read_number(text)) is None or (number < 0 and field is fields.LENGTH):
            return f"a number {'of 0 or more' if field is fields.LENGTH else 'such as 12.5'}, with no unit"
        case "boolean" if read_boolean(text) is None:
            return "true or false"
        case "code" if text.casefold() not in map(str.casefold, field.codes):
            return f"one of {', '.join(field.codes)}"
        case "geometry" if not _is_geometry(text):
            return _WKT
        case "geometry" if kind is Kind.LINEAR_ELEMENT and paths_of(text) and not line_of(text):
            return "one LINESTRING from its origin to its end"
    if field is fields.MANAGER and not _MANAGER_CODE.fullmatch(text):
        return "the organisation code in four digits or capitals, such as 0080"
    return None
