"""Reads a value as ERA's portal writes it, and compares it with a published entry."""

import re
from collections.abc import Hashable
from contextlib import suppress

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.catalogue.composites import Location
from rinf_contracts.catalogue.readings import Varying
from rinf_contracts.network import Entry
from rinf_contracts.updates import Operation
from rinf_spreadsheets import name_key
from rinf_spreadsheets.conversions import whole_number
from rinf_validation.formats.updates.sheet_columns import NO_VALUE_MARKERS
from rinf_validation.formats.updates.source import BETWEEN_COMPONENTS, UNSTATED
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.editing.values import with_value

_MARKERS = {"N": Operation.NOT_APPLICABLE, "NYA": Operation.NOT_YET_AVAILABLE}
_WKT_POINT = re.compile(r"(?:<[^<>]*>\s*)?POINT\s*\(\s*(\S+)\s+([^\s)]+)\s*\)", re.IGNORECASE)
_GROUP_SPACE = re.compile(r"(?<=[0-9])[ \xa0\u202f](?=[0-9]{3}(?![0-9]))")
_UNIT = re.compile(r"(?<=[0-9])\s*(?:km/h|m)$")
_PORTAL_DECIMALS = 4
_COMPANY_CODE_LENGTH = 4


def values_in(parameter: Parameter, cell: str) -> list[str]:
    """Return a cell's values as an update takes them. A label wins over a code that is spelt the same."""
    codes = load_catalogue().codes(parameter)
    if BETWEEN_COMPONENTS in cell:
        components = [_UNIT.sub("", each) for each in cell.split(BETWEEN_COMPONENTS)]
        marks = [each for each in components if marker_in(each)]
        return marks[:1] or [" ".join(map(whole_number, components))]
    if parameter.type is ValueType.CODE and codes:
        is_list = parameter.repeats and not codes.find(cell)
        return [
            _code_in(parameter, each.strip()) for each in (re.split("[;|\n]", cell) if is_list else [cell])
        ]
    if parameter.type is ValueType.POSITION and (point := _WKT_POINT.fullmatch(cell)):
        return [f"{point[2]} {point[1]}"]
    if parameter.type in (ValueType.INTEGER, ValueType.DECIMAL):
        return [_GROUP_SPACE.sub("", cell)]
    return [with_lost_zeros(parameter, cell)]


def with_lost_zeros(parameter: Parameter, text: str) -> str:
    """Return a company code with the leading zeros that a spreadsheet drops, and any other value as it is."""
    is_company = any(id.endswith("IMCode") for id in parameter.xml_ids)
    return (
        digits.zfill(_COMPANY_CODE_LENGTH)
        if is_company and (digits := whole_number(text)).isdecimal()
        else text
    )


def marker_in(text: str) -> Operation | None:
    return NO_VALUE_MARKERS.get(name_key(text))


def _code_in(parameter: Parameter, text: str) -> str:
    codes = load_catalogue().codes(parameter)
    for code in sorted(codes.codes if codes else (), key=lambda code: code.retired):
        if text.casefold() == code.label.casefold() or text in (code.iri, code.iri_3_1, *code.iris_3_3):
            return code.code
    return text


def completed(parameter: Parameter, text: str, entry: Entry) -> str:
    """Return the text with the components that the sheet has no column for taken from the entry."""
    if UNSTATED not in text:
        return text
    own = (load_catalogue().to_submitted(parameter, entry.given or "") or "").replace("+", " ").split()
    components = text.split()
    if len(own) != len(components):
        return text
    return " ".join(kept if given == UNSTATED else given for given, kept in zip(components, own, strict=True))


def meanings_of_text(parameter: Parameter, text: str) -> set[Hashable]:
    """Return what a text may stand for. It says the same as an entry with which it shares a meaning."""
    meanings: set[Hashable] = {text, marker_in(text)}
    blank = Entry(tag=parameter.xml_ids[0]) if parameter.is_field else Entry(parameter.number, "Y")
    with suppress(InvalidChangeError):
        meanings.add(load_catalogue().read_entry(parameter, with_value(parameter, blank, text)))
    return meanings - {None}


def meanings_of_entry(parameter: Parameter, entry: Entry) -> set[Hashable]:
    catalogue = load_catalogue()
    if entry.applies in _MARKERS:
        return {_MARKERS[entry.applies]}
    reading = catalogue.read_entry(parameter, entry)
    meanings: set[Hashable] = {entry.given, reading.value if isinstance(reading, Varying) else reading}
    if isinstance(reading, Location):  # The portal rounds it, and gives a tunnel's kilometre apart.
        exact = (reading.latitude, reading.longitude)
        rounded = (round(exact[0], _PORTAL_DECIMALS), round(exact[1], _PORTAL_DECIMALS))
        meanings |= {Location(*place, km) for place in (exact, rounded) for km in (reading.kilometre, None)}
    if parameter.type is not ValueType.CODE:
        meanings.add(catalogue.in_words(parameter, entry))
    return meanings - {None}
