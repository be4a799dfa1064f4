"""Reads what people type into a cell: numbers with units, yes and no, and lists."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from rinf_spreadsheets import SheetRow, name_key

_Item = TypeVar("_Item")

_NUMBER = re.compile(r"\+?(\d[\d.,' ]*|[.,]\d+)(\D.*)?", re.ASCII)
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE][+-]?\d\d?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*(?P<rest>(?!(?P=mark))[.,]\d+)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"\d*(?:([.,])\d+)?")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TONNES_PER_KN = 1 / 9.80665
_LENGTHS = {"mm": 0.001, "cm": 0.01, "m": 1, "metres": 1, "meters": 1, "km": 1000, "ft": 0.3048}
UNITS: dict[str, dict[str, float]] = {
    **{unit: {name: size / _LENGTHS[unit] for name, size in _LENGTHS.items()} for unit in ("mm", "m", "km")},
    "km/h": {"km/h": 1, "kmh": 1, "kph": 1, "km/hod": 1, "mph": 1.609344, "m/s": 3.6},
    "t": {"t": 1, "tonnes": 1, "tons": 1, "t/axle": 1, "kg": 0.001, "kn": _TONNES_PER_KN},
    "‰": {"‰": 1, "mm/m": 1, "permille": 1, "%": 10},
    "V": {"v": 1, "kv": 1000},
    "A": {"a": 1, "ka": 1000},
    "N": {"n": 1, "dan": 10, "kn": 1000},
    "m/s²": {"m/s2": 1, "m/s^2": 1},
    "%": {"%": 1},
}
"""For the unit of a field: the units that are converted to it, with their factors."""
_ALL_UNITS = {"lb", "lbs", "in", "yd"}.union(*UNITS.values())
_YES = frozenset({"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "ano", "pravda"})
_NO = frozenset({"no", "n", "false", "0", "nein", "falsch", "non", "faux", "ne", "nepravda"})
_NOT_GIVEN = frozenset({"", "na", "unknown", "null", "tbd"})


def is_not_given(text: str) -> bool:
    """Return whether a cell holds only a mark for a missing value, such as a dash."""
    return name_key(text) in _NOT_GIVEN and text not in ("[]", "✓", "✔")


def one_line(text: str) -> str:
    """Return the text without line breaks, padding and invisible characters."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def read_yes_or_no(text: str) -> bool:
    if (word := name_key(text)) in _YES or text in ("✓", "✔"):
        return True
    if word in _NO:
        return False
    raise ValueError(f"{text[:60]!r} is neither yes nor no.")


def is_unit(text: str) -> bool:
    return _unit_key(text.strip("()[]")) in _ALL_UNITS


def bracketed(heading: str) -> list[str]:
    return [found.strip().removeprefix("in ") for found in _BRACKETED.findall(heading[:200])]


def unit_in(heading: str, unit: str | None) -> str | None:
    """Return the unit that a heading names in brackets. Raises `ValueError` if it does not suit the field's."""
    for found in filter(is_unit, bracketed(heading)) if unit else ():
        if _unit_key(found) not in UNITS.get(unit or "", {}):
            raise ValueError(f"The heading's unit {found!r} cannot be converted to {unit}.")
        return _unit_key(found)
    return None


@dataclass(frozen=True)
class NumberReader:
    decimal_mark: str | None
    """The one that the sheet uses, if that is known."""

    @classmethod
    def of(cls, rows: Iterable[SheetRow], columns: Iterable[str]) -> "NumberReader":
        """Learn the mark from the numbers that can be read in one way only."""
        marks, names = set(), list(columns)
        for row in rows:
            if row.grid.separator is None:
                return cls(None)
            for cell in (str(row.cells[name]) for name in names if name in row.cells):
                digits = match[1].strip() if (match := _NUMBER.fullmatch(cell)) else ""
                if not _EITHER.fullmatch(digits) and (plain := _PLAIN.fullmatch(digits)) and plain[1]:
                    marks.add(plain[1])
        return cls(marks.pop() if len(marks) == 1 else None)

    def read(self, text: str, unit: str | None, heading_unit: str | None = None) -> float:
        if _EXPONENT.fullmatch(text):
            text = f"{float(text.replace(',', '.')):f}"
        match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).replace("’", "'"))
        if not match:
            raise ValueError(
                f"{text[:60]!r} is {'negative' if re.match(r'[-−] ?[0-9]', text) else 'no number'}."
            )
        given = _unit_key(match[2] or "") or heading_unit
        if (factor := UNITS.get(unit or "", {}).get(given) if given else 1) is None:
            raise ValueError(f"{text[:60]!r} is not one number{f' of {unit}' if unit else ''}.")
        return round(self._value(match[1].strip()) * factor, 6)

    def _value(self, digits: str) -> float:
        if either := _EITHER.fullmatch(digits):
            whole, decimal = digits.replace(either[1], ""), digits.replace(",", ".")
            if self.decimal_mark is None:
                raise ValueError(f"{digits!r} can mean {whole} or {decimal}. Write {whole} or {decimal}0.")
            return float(decimal if either[1] == self.decimal_mark else whole)
        if grouped := _GROUPED.fullmatch(digits):
            digits = digits.replace(grouped["mark"], "")
        if not _PLAIN.fullmatch(digits):
            raise ValueError(f"{digits[:60]!r} is not one number.")
        return float(digits.replace(",", "."))


def read_list(text: str, read: Callable[[str], _Item], separators: Iterable[str]) -> list[_Item]:
    """Read a text as one item, or else split it at the first of the separators that it holds, and so on."""
    try:
        return [read(text)]
    except ValueError:
        for separator in separators:
            if len(pieces := [each.strip() for each in re.split(separator, text)]) > 1:
                return [item for each in pieces if each for item in read_list(each, read, separators)]
        raise


def _unit_key(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")
