"""Reads the coded restrictions whose value is a figure, with a title in any language or with none."""

import re
from typing import NamedTuple

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.entries import Entry
from rinf_compatibility.eratv.authorisations.tables import ROW_NUMBERS, row_for
from rinf_compatibility.eratv.export import parse_numbers

_FIGURES = (
    r"(?:[\d\s.,;:/()\[\]=<>≤≥-]|(?:and|or|at|in|for|on|when|if|min(?:imum)?|max(?:imum)?|{})(?![^\W\d]))+"
)
_METRES = r"m|м|m[eèé]t(?:er[ns]?|r[eo]?s?|ri|ów|rów|rů)"
_KMH = r"km ?/ ?(?:h|hr|hod|u|t|godz|ó)|km ?h|kph|км/ч"
_IMPERIAL = r"mph|miles?|f(?:ee|oo)?t|chains?|yards?"


class Quantity(NamedTuple):
    row: str
    wording: str
    """The pattern of a value that holds nothing but figures, units and words that cannot lift the limit."""
    other_units: str
    lowest: float
    highest: float

    def figures_in(self, entry: Entry) -> list[float]:
        """Return the entry's figures, or none unless they are clear."""
        title, value = entry.title, entry.value or ""
        if (entry.choice or re.search(r"\d", title)) and value.isalpha() and words.FLAGS.get(value.lower()):
            value = ""
        if not value and (digit := re.search(r"\d", title)):
            title, value = title[: digit.start()], title[digit.start() :]
        value = value.removeprefix(f"{entry.code}.").strip(" .")
        if entry.choice:
            if set(parse_numbers(value)) - set(parse_numbers(entry.choice)):
                return []
            value = value or entry.choice
        if self._is_doubtful(title) or not re.fullmatch(self.wording, value, re.IGNORECASE):
            return []
        found = parse_numbers(value)
        return found if all(self.lowest <= each <= self.highest for each in found) else []

    def _is_doubtful(self, title: str) -> bool:
        """Return whether the title has a figure, a reservation, another unit or the subject of another row."""
        return bool(
            re.search(rf"\d|\b(?:{self.other_units}|{_IMPERIAL})\b", title, re.IGNORECASE)
            or words.HEDGE.search(title)
            or row_for(title) not in (ROW_NUMBERS[self.row], ROW_NUMBERS["running"])
        )


RADIUS = Quantity(
    "curve",
    _FIGURES.format(
        f"{_METRES}|r|curve|radius|depots?|workshops?|revenue|service|operation|line|single|coupled|train"
    ),
    f"{_KMH}|speed|km|mm|cm",
    10,
    2000,
)
SPEED = Quantity(
    "running", _FIGURES.format(f"{_KMH}|v|vmax|speed|empty|laden|loaded|unloaded|tare|s|ss"), _METRES, 5, 500
)
UNITS = Quantity(
    "running", r"\d{1,2}( (units?|trainsets?|locomotives?|vehicles?))?", f"{_KMH}|{_METRES}", 1, 99
)
