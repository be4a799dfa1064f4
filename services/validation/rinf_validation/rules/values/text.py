"""Judges the text of one value: its form, its range and its code."""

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
from rinf_validation.rules.values import definitions as rules
from rinf_validation.rules.values.definitions import Fault, fault

FORMS = {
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
    ValueType.GEOMETRY: "Well Known Text, such as 'LINESTRING (4.35 50.84, 4.36 50.86)'",
}
_LONGEST_COMPARED = 100
_FASTEST = 500
_TWO_NUMBERS = re.compile(r"[1-9]\d{1,3},[1-9]\d{1,3}")
_UTF_8_AS_LEGACY = re.compile("[ÂÃÄÅĂĹÎÏÐÑâ][^\x00-\x7f]")


def judge_text(catalogue: Catalogue, parameter: Parameter, text: str) -> Iterator[Fault]:
    reading = catalogue.read(parameter, text)
    if not text.isascii() and (mend := _mend_for_garbled(text)):
        yield fault(rules.GARBLED, parameter, mend)
    elif _may_be_list(parameter, text):
        yield fault(rules.POSSIBLE_LIST, parameter, f"Did you mean {text.replace(',', '.')}?")
        if parameter.type is ValueType.INTEGER:
            yield fault(rules.FORMAT, parameter, expected=FORMS[parameter.type])
    elif reading is None:
        yield _unreadable(catalogue, parameter, text)
    else:
        yield from _judge_reading(parameter, text, reading)


def _judge_reading(parameter: Parameter, text: str, reading: Reading) -> Iterator[Fault]:
    if isinstance(reading, float):
        low, high = parameter.minimum, parameter.maximum
        if low is not None and high is not None and not low <= reading <= high:
            span = f"{figure(low)} to {figure(high)} {parameter.unit or ''}"
            yield fault(rules.RANGE, parameter, expected=span.strip())
        elif parameter.type is ValueType.INTEGER and not reading.is_integer():
            yield fault(rules.FORMAT, parameter, expected=FORMS[parameter.type])
    elif isinstance(reading, LoadCapability | RaisedPantographs) and reading.speed > _FASTEST:
        yield fault(rules.RANGE, parameter, expected=f"0 to {_FASTEST} km/h")
    elif parameter.pattern and not re.fullmatch(parameter.pattern, text):
        if parameter.is_field and parameter.xml_ids[0].endswith("IMCode"):
            detail = f"Did you mean {text.zfill(4)}?" if text.isdecimal() and len(text) < 4 else None
            yield fault(rules.MANAGER_CODE, parameter, detail)
        else:
            yield fault(rules.FORMAT, parameter, expected=f"a text that matches {parameter.pattern}")


def _unreadable(catalogue: Catalogue, parameter: Parameter, text: str) -> Fault:
    detail = _suggestion(catalogue, parameter, text) if len(text) <= _LONGEST_COMPARED else None
    if parameter.type in FORMS:
        return fault(rules.FORMAT, parameter, detail, expected=FORMS[parameter.type])
    return fault(rules.CODE, parameter, detail, code_list=parameter.code_list or "")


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
    return (
        f"Did you mean {meant} ({reading.label})?" if isinstance(reading, Code) else f"Did you mean {meant}?"
    )


def _may_be_list(parameter: Parameter, text: str) -> bool:
    """Two numbers of like size around a comma, where a fraction is not what the parameter expects."""
    if parameter.type not in (ValueType.TEXT, ValueType.INTEGER) or parameter.is_field:
        return False
    return bool(_TWO_NUMBERS.fullmatch(text))


def _mend_for_garbled(text: str) -> str | None:
    if "\N{REPLACEMENT CHARACTER}" in text:
        return "A letter was lost, and stands as \N{REPLACEMENT CHARACTER}."
    if _UTF_8_AS_LEGACY.search(text):
        for encoding in ("cp1252", "latin-1", "cp1250"):
            with suppress(UnicodeError):
                return f"Did you mean {text.encode(encoding).decode()[:_LONGEST_COMPARED]}?"
    return None
