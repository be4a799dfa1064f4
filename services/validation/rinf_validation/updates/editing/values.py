"""Makes an entry from a value as a person typed it."""

import re

from msgspec.structs import replace

from rinf_contracts.catalogue import Code, Parameter, ValueType, load_catalogue
from rinf_contracts.catalogue.composites import figure
from rinf_contracts.json_format import InvalidJson, parameter_entry
from rinf_contracts.json_format.statements import as_text
from rinf_contracts.network import Entry, Kind
from rinf_contracts.updates import Value
from rinf_contracts.values import read_number
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError

_IN_ATTRIBUTES = (ValueType.POSITION, ValueType.RAILWAY_LOCATION)
_BETWEEN_NUMBERS = re.compile(r"[,;]?\s+|;")


def blank_entry(kind: Kind, name: str) -> tuple[Parameter, Entry]:
    """Return the parameter that a name means on this kind of part, and an entry of it with no value."""
    catalogue = load_catalogue()
    for parameter in catalogue.find(name, kind):
        if parameter.type in _IN_ATTRIBUTES and parameter.is_field:
            return parameter, Entry(tag=parameter.xml_ids[0])
    if kind in (Kind.POINT_TRACK, Kind.SIDING) and not (
        catalogue.find(name, kind) or catalogue.of_entry(kind, Entry(name))
    ):
        # What such a track borrows from a section's, it has only by number.
        lent = (
            each
            for each in catalogue.find(name, Kind.SECTION_TRACK)
            if catalogue.of_entry(kind, Entry(each.number))
        )
        name = numbers[0] if len(numbers := [each.number for each in lent]) == 1 else name
    try:
        entry = replace(parameter_entry(kind, name.strip(), ""), value=None)
    except InvalidJson as error:
        raise UnknownTargetError(
            error.cause.removesuffix(" One that the catalogue lacks goes in entries.")
        ) from None
    found = catalogue.of_entry(kind, entry)
    assert found is not None
    return found, entry


def with_value(parameter: Parameter, entry: Entry, value: Value) -> Entry:
    """Set an entry's value, keeping its ID and Set. An unreadable value stays as typed, for the rules to reject."""
    catalogue = load_catalogue()
    try:
        typed = as_text(value)
    except InvalidJson as error:
        raise InvalidChangeError(f"{value!r}: {error.cause}") from None
    if not typed.strip():
        raise InvalidChangeError(
            f"The value of {parameter.number} is empty. Give one, or use not_applicable, not_yet_available or remove."
        )
    if parameter.type in _IN_ATTRIBUTES and entry.tag:
        attributes = dict(entry.attributes) | _attributes(parameter, typed)
        return replace(entry, attributes=tuple(sorted(attributes.items())))
    text = catalogue.to_submitted(parameter, value) or typed
    reading = catalogue.read(parameter, text)
    return replace(
        entry,
        applicability=entry.applicability and "Y",
        value=text,
        label=reading.label if entry.label and isinstance(reading, Code) else None,
        text=None,
        children=(),
        subset=None,
    )


def _attributes(parameter: Parameter, typed: str) -> dict[str, str]:
    if parameter.type is ValueType.RAILWAY_LOCATION:
        line, _, kilometre = typed.rpartition("@")
        if line.strip() and (number := read_number(kilometre)) is not None:
            return {"NationalIdentNum": line.strip(), "Kilometer": figure(number)}
        form = "the line, @ and the kilometre, such as '620 @ 12.5'"
    else:
        texts = _BETWEEN_NUMBERS.split(typed.replace("@", " ").strip())
        numbers = [read_number(text) for text in (typed.split(",") if len(texts) == 1 else texts)]
        if len(numbers) in (2, 3) and None not in numbers:
            names = ("Latitude", "Longitude", "Kilometer")
            return {name: figure(number or 0) for name, number in zip(names, numbers, strict=False)}
        form = "latitude and longitude, such as '50.08 14.43', and for a tunnel's end then the kilometre"
    raise InvalidChangeError(f"{typed[:100]!r} is no value of {parameter.number}. Write {form}.")


def mean_the_same(parameter: Parameter, first: Entry, second: Entry) -> bool:
    read = load_catalogue().read_entry
    if first.applies != second.applies:
        return False
    reading = read(parameter, first)
    return first.given == second.given if reading is None else reading == read(parameter, second)
