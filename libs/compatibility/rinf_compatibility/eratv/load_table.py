"""Reads a wagon's load table (4.5.1), such as `A (40)`, `B1, B2: 48 t` or `D (66) at 100 km/h`."""

import re
from collections.abc import Iterator

from rinf_compatibility.eratv.authorisations.tables import ROW_NUMBERS
from rinf_compatibility.eratv.document import RawValue
from rinf_compatibility.eratv.export import EratvExport, convert_to_unit, means_none, parse_numbers
from rinf_compatibility.rows import LIMITS

_NUMBER = "4.5.1"
_CATEGORY = r"(?:D4xL|[A-G][1-6]?)(?![a-z\d])"
_SPEED = r"\d{2,3} ?km/h"
_CELL = re.compile(
    rf"[\s,;]*(?:(?P<before>SS?\b|{_SPEED})[\s:-]*)?(?P<categories>{_CATEGORY}(?:[\s,/]+{_CATEGORY})*)[\s:=(-]*"
    rf"(?P<payload>\d+(?:[.,]\d+)?(?: ?(?:t|kg|tonnes)\b)?) ?\)?(?: ?t\b)?"
    rf"(?: ?(?:at|up to|@) ?(?P<after>{_SPEED})| ?\((?P<within>{_SPEED})\))?",
    re.IGNORECASE,
)
_NAMED = re.compile(rf"\b{_CATEGORY}")
_MARKED_SPEEDS = {"S": 100.0, "SS": 120.0}
_UNLISTED = ("D5", "E6", "F", "G")
"""Categories of EN 15528 that the register cannot give a line."""
_MAX_PAYLOAD_T = 600

_Key = tuple[str, float | None]


def load_table(export: EratvExport) -> list[dict[str, object]] | None:
    payloads: dict[_Key, float] = {}
    for value in dict.fromkeys(export.values(_NUMBER)):
        if means_none(value) or not value.text.strip("0.,"):
            continue
        cells = [*_cells(value)]
        if not cells:
            text, named = f"Permissible payload: {value}", _categories_of_unread(value.text)
            export.keep_open(
                _NUMBER, text, ROW_NUMBERS["load"], (), value, extends="load_table", line_categories=named
            )
        for name, speed, payload in cells:
            if name in _UNLISTED:
                export.unused(_NUMBER, [value])
            # ERATV's forms write 0 for 'does not apply'.
            for category in _categories(name) if payload else ():
                if payloads.setdefault((category, speed), payload) != payload:
                    payloads[category, speed] = min(payload, payloads[category, speed])
                    export.interpreted(
                        _NUMBER, "Of several payloads for a category, the lowest was taken.", [value]
                    )
                if category.upper() != name:
                    export.interpreted(_NUMBER, "A letter is taken to stand for all its categories.", [value])
    if _are_gross_masses(payloads):
        text = "The load table seems to give the mass of the laden wagon, not its payload"
        export.keep_open(_NUMBER, text, ROW_NUMBERS["load"], (), *export.values(_NUMBER))
    return [
        {"line_category": category, "payload_t": payload, "speed_kmh": speed}
        for (category, speed), payload in payloads.items()
    ] or None


def _cells(value: RawValue) -> Iterator[tuple[str, float | None, float]]:
    """Yield a category, a speed and a payload for each cell, or nothing unless the whole text is understood."""
    cells, position, speed, text = [], 0, None, value.text.rstrip(" .;")
    while position < len(text):
        if not (cell := _CELL.match(text, position)):
            return
        position = cell.end()
        speed = _speed(cell["before"]) or speed
        tonnes = convert_to_unit(RawValue(cell["payload"], value.unit or "t"), "t")
        names = re.findall(_CATEGORY, cell["categories"].upper(), re.IGNORECASE)
        if (
            not tonnes
            or tonnes[0] > _MAX_PAYLOAD_T
            or not all(_categories(n) or n in _UNLISTED for n in names)
        ):
            return
        cells += [(name, _speed(cell["after"] or cell["within"]) or speed, tonnes[0]) for name in names]
    yield from cells


def _categories_of_unread(text: str) -> tuple[str, ...]:
    """Return the categories that a text is for. Unless it starts with them and has one payload, it may be for any."""
    payloads = parse_numbers(_NAMED.sub("", re.sub(_SPEED, "", text, flags=re.IGNORECASE)))
    named = [_categories(name.upper()) for name in _NAMED.findall(text)]
    is_clear = _NAMED.match(text) and len(payloads) <= 1 and all(named)
    return tuple(dict.fromkeys(each for group in named for each in group)) if is_clear else ()


def _speed(text: str | None) -> float | None:
    return _MARKED_SPEEDS.get(text.upper()) or float(re.sub(r"\D", "", text)) if text else None


def _categories(name: str) -> list[str]:
    """Return the category, or all that share the letter, as on a wagon's load panel."""
    return [each for each in LIMITS.line_categories if name in (each.upper(), each[0] * (len(each) == 2))]


def _are_gross_masses(payloads: dict[_Key, float]) -> bool:
    """Return whether the figures for several axle loads are exactly what the same number of axles may weigh."""
    axles: dict[float, set[float]] = {}
    for (category, _), payload in payloads.items():
        axle_load = LIMITS.line_categories[category][0]
        axles.setdefault(payload / axle_load, set()).add(axle_load)
    return any(count.is_integer() and len(loads) > 1 for count, loads in axles.items())
