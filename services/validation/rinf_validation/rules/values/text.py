"""Checks the text of one value: its form, its range and its code."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches

from rinf_contracts.catalogue import (
    Catalogue,
    Code,
    LoadCapability,
    Parameter,
    RaisedPantographs,
    Reading,
    ValueType,
)
from rinf_contracts.catalogue.composites import figure
from rinf_rdf.values.concepts import undecided_codes
from rinf_validation.rules.values import definitions as rules
from rinf_validation.rules.values.definitions import ValueIssue, issue

_EXPECTED_FORMS = {
    ValueType.INTEGER: "a whole number, with no unit",
    ValueType.DECIMAL: "a number such as 12.5, with no unit",
    ValueType.BOOLEAN: "Y or N",
    ValueType.POSITION: "Latitude (±90) and Longitude (±180) in decimal degrees, and Kilometer as a number",
    ValueType.RAILWAY_LOCATION: "a number in Kilometer and the line in NationalIdentNum",
    ValueType.LOAD_CAPABILITY: "the code of a line category and a speed, such as '90 100' for D4 at 100 km/h",
    ValueType.GRADIENT_PROFILE: "each gradient and the kilometre where it starts, such as '+3.8(+307.613)'",
    ValueType.RAISED_PANTOGRAPHS: "the number, the spacing and the speed, such as '2 200 160'",
    ValueType.PHASE_SEPARATION: "it like 'length 74 + switch off breaker Y + lower pantograph N'",
    ValueType.SYSTEM_SEPARATION: "it like 'length 74 + switch off breaker Y + lower pantograph N + km 12.5'",
    ValueType.DECLARATION: "country/14 characters/year/6 digits, such as 'BE/00000123456789/2020/000001'",
    ValueType.VERTICAL_RADIUS: "the radii of crest and hollow in metres, such as '600+900'",
    ValueType.DISTANCE_MARKS: "the spacing in m, the appearance and the side (L, R or LR), such as '1000 + 00 + R'",
    ValueType.SIGNAL_LOCATION: "the kilometre and the direction (N, O or B), such as '12.345 + N'",
    ValueType.TUNNEL_AREA: "the kilometre of its start and its length in metres, such as '12.345 + 500'",
    ValueType.RADIO_BLOCK_CENTRE: "the ETCS identity and the phone number, such as '01327116 + 0049183510012345'",
    ValueType.BRAKE_MODEL: "the variables of packet 3 or 203, such as 'Q_NVGUIPERM=0; A_NVMAXREDADH1=0.7'",
    ValueType.MAGNETIC_FIELD: "the limits in the directions X, Y and Z in whole dBµA/m, such as '93 93 98'",
    ValueType.VEHICLE_IMPEDANCE: "the supply, the capacitance in nF and the impedance in mH, such as 'DC30+20+2'",
    ValueType.DETECTION_LIMITATION: "N, or Y and the limitation's number from 1 to 8, such as 'Y+3'",
    ValueType.GEOMETRY: "Well Known Text, such as 'LINESTRING (4.35 50.84, 4.36 50.86)'",
}
_MAX_COMPARED_LENGTH = 100
_MAX_SPEED_KMH = 500
_TWO_NUMBERS = re.compile(r"[1-9]\d{1,3},[1-9]\d{1,3}")
_UTF_8_AS_LEGACY = re.compile("[ÂÃÄÅĂĹÎÏÐÑâ][^\x00-\x7f]")


def check_text(catalogue: Catalogue, parameter: Parameter, text: str) -> Iterator[ValueIssue]:
    reading = catalogue.read(parameter, text)
    if not text.isascii() and (hint := _garbled_text_hint(text)):
        yield issue(rules.GARBLED, parameter, hint)
    elif _may_be_list(parameter, text):
        yield issue(rules.POSSIBLE_LIST, parameter, f"Did you mean {text.replace(',', '.')}?")
        if parameter.type is ValueType.INTEGER:
            yield wrong_format(parameter)
    elif reading is None:
        yield _unreadable(catalogue, parameter, text)
    else:
        yield from _check_reading(parameter, text, reading)


def wrong_format(parameter: Parameter, detail: str | None = None) -> ValueIssue:
    return issue(rules.FORMAT, parameter, detail, expected=_EXPECTED_FORMS[parameter.type])


def _check_reading(parameter: Parameter, text: str, reading: Reading) -> Iterator[ValueIssue]:
    if isinstance(reading, float):
        low, high = parameter.minimum, parameter.maximum
        if low is not None and high is not None and not low <= reading <= high:
            span = f"{figure(low)} to {figure(high)} {parameter.unit or ''}"
            yield issue(rules.RANGE, parameter, expected=span.strip())
        elif parameter.type is ValueType.INTEGER and not reading.is_integer():
            yield wrong_format(parameter)
    elif isinstance(reading, LoadCapability | RaisedPantographs) and reading.speed > _MAX_SPEED_KMH:
        yield issue(rules.RANGE, parameter, expected=f"0 to {_MAX_SPEED_KMH} km/h")
    elif parameter.pattern and not re.fullmatch(parameter.pattern, text):
        if parameter.is_field and parameter.xml_ids[0].endswith("IMCode"):
            detail = f"Did you mean {text.zfill(4)}?" if text.isdecimal() and len(text) < 4 else None
            yield issue(rules.MANAGER_CODE, parameter, detail)
        else:
            yield issue(rules.FORMAT, parameter, expected=f"a text that matches {parameter.pattern}")


def _unreadable(catalogue: Catalogue, parameter: Parameter, text: str) -> ValueIssue:
    codes = catalogue.codes(parameter)
    if codes and (meanings := undecided_codes(codes, text)):
        choices = " or ".join(f'"{code.code}" for {code.label}' for code in meanings)
        return issue(rules.AMBIGUOUS_CONCEPT, parameter, choices=choices)
    detail = _suggestion(catalogue, parameter, text) if len(text) <= _MAX_COMPARED_LENGTH else None
    if parameter.type in _EXPECTED_FORMS:
        return wrong_format(parameter, detail)
    return issue(rules.CODE, parameter, detail, code_list=parameter.code_list or "")


def _suggestion(catalogue: Catalogue, parameter: Parameter, text: str) -> str | None:
    if text.upper() in ("NYA", "N/A", "NA", "N", "-"):
        return "If there is no value, leave it out and set IsApplicable to N or NYA."
    codes = catalogue.codes(parameter)
    meant = catalogue.to_submitted(parameter, text)
    if meant is None and codes and not text.isdecimal():
        names = {name.casefold(): code.code for code in codes.codes for name in (code.label, code.code)}
        meant = next((names[name] for name in get_close_matches(text.casefold(), names, 1, 0.8)), None)
    if meant is None:
        return None
    reading = catalogue.read(parameter, meant)
    label = f" ({reading.label})" if isinstance(reading, Code) else ""
    return f"Did you mean {meant}{label}?"


def _may_be_list(parameter: Parameter, text: str) -> bool:
    """Return whether the text is two numbers of like size around a comma, where no fraction is expected."""
    if parameter.type not in (ValueType.TEXT, ValueType.INTEGER) or parameter.is_field:
        return False
    return bool(_TWO_NUMBERS.fullmatch(text))


def _garbled_text_hint(text: str) -> str | None:
    if "\N{REPLACEMENT CHARACTER}" in text:
        return "A letter was lost, and stands as \N{REPLACEMENT CHARACTER}."
    if _UTF_8_AS_LEGACY.search(text):
        for encoding in ("cp1252", "latin-1", "cp1250"):
            with suppress(UnicodeError):
                return f"Did you mean {text.encode(encoding).decode()[:_MAX_COMPARED_LENGTH]}?"
    return None
