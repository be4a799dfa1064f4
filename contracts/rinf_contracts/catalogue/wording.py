"""Converts values between RINF XML text and the words that people read and type."""

import math

from rinf_contracts.catalogue.composites import Composite, figure
from rinf_contracts.catalogue.model import Code, CodeList, Parameter, ValueType
from rinf_contracts.catalogue.readings import Reading, read_value

_BOOLEAN_CODES = {"true": "Y", "yes": "Y", "false": "N", "no": "N"}


def reading_in_words(parameter: Parameter, reading: Reading) -> str:
    match reading:
        case bool():
            return "yes" if reading else "no"
        case Code():
            return reading.label
        case Composite():
            return reading.in_words()
        case str():
            return reading
    return f"{figure(reading)} {parameter.unit or ''}".strip()


def submitted_text(parameter: Parameter, typed: str | float | bool, codes: CodeList | None) -> str | None:
    text = _as_text(typed)
    if text is None or (isinstance(typed, bool) and parameter.type is not ValueType.BOOLEAN):
        return None
    if parameter.type is ValueType.BOOLEAN:
        text = _BOOLEAN_CODES.get(text.casefold(), text)
    reading = read_value(parameter, text.removesuffix(parameter.unit or ""), codes, by_label=True)
    match reading:
        case bool():
            return "Y" if reading else "N"
        case Code():
            return reading.code
        case Composite():
            return reading.as_submitted()
        case float():
            return figure(reading)
    return reading


def _as_text(typed: str | float | bool) -> str | None:
    if isinstance(typed, str | bool):
        return str(typed).strip()
    return figure(typed) if abs(typed) < 1e18 and math.isfinite(typed) else None
