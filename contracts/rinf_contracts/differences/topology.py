"""Words for the entries that are no parameters: fields of the track-level network, references and properties."""

import re
from collections.abc import Hashable, Sequence

import msgspec

from rinf_contracts.catalogue.composites import figure
from rinf_contracts.catalogue.geometry import read_geometry
from rinf_contracts.network import PROPERTY_TAG, REFERENCE_TAG, Entry, Kind
from rinf_contracts.topology import fields
from rinf_contracts.topology.fields import Field, field_of
from rinf_contracts.topology.readings import read_boolean, read_navigability, short_id
from rinf_contracts.topology.references import Extent, LineCoordinate, NetReference, Place, read_reference
from rinf_contracts.values import read_number

_MAX_LISTED = 6
_DIRECTIONS = {
    "normal": "for trains that leave the origin",
    "reverse": "for trains that run towards the origin",
    "both": "in both directions",
}
_LITERAL = re.compile(r'(".*")(?:@([\w-]+)|\^\^<([^<>]*)>)?', re.DOTALL)
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z][a-z])|_")
_SYSTEM = re.compile(r"^\s*<[^<>]*>\s*")


def entry_label(kind: Kind, entry: Entry) -> str | None:
    """Return the name of a field, a reference or a further property. None for any other entry."""
    if entry.tag == REFERENCE_TAG:
        return "Net reference"
    if entry.tag == PROPERTY_TAG:
        first, *rest = _WORD_START.split(short_id(entry.name))
        name = " ".join([first[:1].upper() + first[1:], *(word[:1].lower() + word[1:] for word in rest)])
        return name.strip() or "Property"
    field = field_of(kind, entry.tag)
    return field.label if field else None


def entry_in_words(kind: Kind, entry: Entry) -> str:
    """Format an entry that has an `entry_label`. An unreadable value is shown as submitted."""
    if entry.applies != "Y":
        return {"N": "not applicable", "NYA": "not yet available"}.get(entry.applies, entry.applies)
    text = entry.given or "no value"
    if entry.tag == REFERENCE_TAG:
        reference = read_reference(entry)
        return reference_in_words(reference) if reference else "an unreadable reference"
    if entry.tag == PROPERTY_TAG:
        subject = entry.attribute("Subject")
        return _term_in_words(text) + (f" (of {_term_in_words(subject)})" if subject else "")
    field = field_of(kind, entry.tag)
    return _field_in_words(field, text) if field else text


def entry_meaning(kind: Kind, entry: Entry) -> Hashable | None:
    """Return what a field or a reference says, however it is written. None if it is neither, or is unreadable."""
    if reference := read_reference(entry):
        return _without_iris(msgspec.to_builtins(reference))
    field = field_of(kind, entry.tag)
    if field is None or entry.given is None:
        return None
    if field is fields.NAVIGABILITY:
        return read_navigability(entry.given)
    if field.type == "number":
        return read_number(entry.given)
    return read_boolean(entry.given) if field.type == "boolean" else None


def _without_iris(value: object) -> Hashable:
    if isinstance(value, dict):
        return tuple((key, _without_iris(each)) for key, each in value.items() if key not in ("iri", "iris"))
    return tuple(map(_without_iris, value)) if isinstance(value, list | tuple) else repr(value)


def reference_in_words(reference: NetReference) -> str:
    """Format a reference, as in 'lies on e1 from 0 to 4,000 m'. A long one is abridged."""
    if isinstance(reference, Place):
        direction = f", {_DIRECTIONS[reference.direction]}" if reference.direction else ""
        on_line = f" ({_coordinates(reference)})" if reference.line_coordinates and reference.element else ""
        return f"lies {_place(reference)}{on_line}{direction}"
    if isinstance(reference, Extent):
        return f"lies {_extent(reference)}"
    ways = [_extent(extent) for extent in reference.includes]
    return f"lies {_listed(ways, '; ') or _position(reference.geometry)}"


def _extent(extent: Extent) -> str:
    start, end = extent.start or Place(), extent.end or Place()
    ids = [id.strip() for id in extent.elements]
    touched = dict.fromkeys(filter(None, [*ids, *((each.element or "").strip() for each in (start, end))]))
    way = f"on {_listed([short_id(id) for id in (ids if len(ids) > 1 else touched)])}" if touched else ""
    if len(touched) == 1 and start.offset_m is not None and end.offset_m is not None:
        ends = [f"from {_number(start.offset_m)} to {_number(end.offset_m)} m"]
    else:
        given = (("from", extent.start), ("to", extent.end))
        ends = [
            f"{word} {_place(place).removeprefix('on ').removeprefix('at ')}"
            for word, place in given
            if place
        ]
    return " ".join(filter(None, [way, *ends])) or _position(extent.geometry)


def _place(place: Place) -> str:
    on_line = _coordinates(place)
    if element := (place.element or "").strip():
        offset = "" if place.offset_m is None else f" at {_number(place.offset_m)} m"
        return f"on {short_id(element)}{offset}"
    return f"at {on_line}" if on_line else _position(place.geometry)


def _coordinates(place: Place) -> str:
    return _listed([_coordinate(each) for each in place.line_coordinates])


def _coordinate(coordinate: LineCoordinate) -> str:
    post, offset, system = coordinate.post, coordinate.offset_m, coordinate.system
    words = f"kilometre post {short_id(post.strip())}" if post else "an unnamed kilometre post"
    if offset:
        words = f"{_number(abs(offset))} m {'past' if offset > 0 else 'before'} {words}"
    return words + (f" of {short_id(system.strip())}" if system else "")


def _position(geometry: str | None) -> str:
    return f"at {_geometry_in_words(geometry)}" if geometry else "at an unstated place"


def _listed(items: Sequence[str], separator: str = ", ") -> str:
    if len(items) > _MAX_LISTED:
        items = [*items[: _MAX_LISTED - 2], f"{len(items) - _MAX_LISTED + 1:,} more", items[-1]]
    return separator.join(items)


def _number(number: float) -> str:
    whole, point, decimals = figure(abs(number)).partition(".")
    return f"{'-' if number < 0 else ''}{int(whole):,}{point}{decimals}"


def _field_in_words(field: Field, text: str) -> str:
    if field.type == "number" and (number := read_number(text)) is not None:
        return _number(number)
    if field.type == "boolean" and (truth := read_boolean(text)) is not None:
        return "yes" if truth else "no"
    if field.type == "geometry":
        return _geometry_in_words(text)
    if field is fields.AREA_TYPES:
        return fields.SPECIAL_AREA_TYPES.get(text, text)
    if field is fields.NAVIGABILITY:
        return read_navigability(text) or text
    return short_id(text) if field.type == "link" or field is fields.CLASS else text


def _geometry_in_words(text: str) -> str:
    shape = read_geometry(_SYSTEM.sub("", text).strip())
    return shape.in_words() if shape else text


def _term_in_words(term: str) -> str:
    """Format an RDF term: a literal's text with its language, or the last segment of an IRI."""
    if term.startswith("<") and term.endswith(">"):
        return short_id(term[1:-1])
    if not (literal := _LITERAL.fullmatch(term)):
        return term
    try:
        text = msgspec.json.decode(literal[1], type=str).replace("\0", " ")
    except msgspec.DecodeError:
        text = literal[1][1:-1]
    if (literal[3] or "").endswith("wktLiteral"):
        return _geometry_in_words(text)
    return text + (f" ({literal[2]})" if literal[2] else "")
