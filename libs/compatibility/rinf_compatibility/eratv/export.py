"""Reads typed values from an export's characteristics, and reports those that are doubtful or unused."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Self

from rinf_compatibility.eratv.document import Characteristic, RawValue
from rinf_compatibility.eratv.report import ImportReport, Remark
from rinf_compatibility.eratv.spellings import match_labels
from rinf_compatibility.eratv.words import FLAGS, NOTHING
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import label_of

_NUMBER = re.compile(r"(?<![\d.,])(\d{1,3}(?:[ ']\d{3})+(?!\d)|\d{1,9})([.,]\d+)?")
_GROUPED_KILOGRAMS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,]\d{3})+(?!\d)")
_SEPARATOR = re.compile(r"(?:, |;)(?![^()]{0,200}+\))")
_UNIT_AFTER = re.compile(r"\d ?([a-z/]+)$", re.IGNORECASE)
_FACTORS: dict[str, dict[str, float]] = {
    "t": {"kg": 0.001, "t": 1, "tonnes": 1},
    "mm": {"mm": 1, "cm": 10, "m": 1000},
    "m": {"mm": 0.001, "cm": 0.01, "m": 1},
    "km": {"m": 0.001, "km": 1},
    "km/h": {"km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344},
}
_MAX_REMARK_VALUES = 40


def parse_numbers(text: str) -> list[float]:
    return [
        float(re.sub("[ ']", "", whole) + fraction.replace(",", "."))
        for whole, fraction in _NUMBER.findall(text)
    ]


def means_none(value: RawValue) -> bool:
    return bool(NOTHING.fullmatch(value.text))


@lru_cache(maxsize=256)
def supply_in(text: str) -> str | None:
    codes = "energy-supply-systems"
    return label_of(text, codes) or next(iter(match_labels(text, codes)), None)


class Subject(NamedTuple):
    """The fields of a non-coded restriction, but for its text."""

    countries: tuple[str, ...]
    row: int
    extends: str | None
    line_categories: tuple[str, ...]


@dataclass
class EratvExport:
    characteristics: dict[str, Characteristic]
    report: ImportReport = field(default_factory=ImportReport)
    used: set[str] = field(default_factory=set)
    open_texts: dict[Subject, dict[str, None]] = field(default_factory=dict)
    """What a person has to read."""
    supply: str | None = None
    """If set, only the values that apply under this supply system are read."""

    def under(self, supply: str) -> Self:
        return replace(self, supply=supply)

    def values(self, *numbers: str) -> list[RawValue]:
        self.used.update(numbers)
        given = [v for n in numbers if n in self.characteristics for v in self.characteristics[n].values]
        return [v for v in given if not self.supply or supply_in(v.configuration) in (None, self.supply)]

    def text(self, *numbers: str) -> str:
        return "; ".join(dict.fromkeys(value.text for value in self.values(*numbers)))

    def flag(self, number: str) -> bool | None:
        """Read a boolean, which is true only if it is true in every configuration."""
        values = [
            value for value in self.values(number) if value.text.lower() in FLAGS or not means_none(value)
        ]
        if unclear := [value for value in values if value.text.lower() not in FLAGS]:
            self.unmapped(number, "It is neither true nor false.", unclear)
        return all(FLAGS[value.text.lower()] for value in values) if values and not unclear else None

    def amounts(self, number: str, unit: str = "") -> list[float]:
        """Return all numbers, or none if a value is not understood: that one may be the most demanding."""
        found, unclear = [], []
        for value in self.values(number):
            if read := convert_to_unit(value, unit):
                found += read
            elif not means_none(value) and value.text.strip(",."):
                unclear.append(value)
        if unclear:
            self.unmapped(number, f"It holds no number{f' in {unit}' * bool(unit)}.", unclear)
        return [] if unclear else found

    def amount(self, number: str, unit: str = "", pick: Callable[[list[float]], float] = max) -> float | None:
        """Pick one number. Zeros are ignored, since they mean 'does not apply' in ERATV's forms."""
        found = [amount for amount in self.amounts(number, unit) if amount]
        if len(set(found)) > 1:
            self.interpreted(number, f"Of several values, {pick(found):g} was taken.")
        return pick(found) if found else None

    def coded(
        self, number: str, *code_lists: str, values: Iterable[RawValue] | None = None
    ) -> list[str] | None:
        """Read code list labels: empty if the export says "none", None if it is silent or not understood."""
        labels: list[str] = []
        given = self.values(number) if values is None else list(values)
        for value in (each for each in given if not means_none(each)):
            pieces = [value.text] if _label(value.text, code_lists) else _SEPARATOR.split(value.text)
            for piece in filter(None, dict.fromkeys(map(str.strip, pieces))):
                if label := _label(piece, code_lists):
                    labels.append(label)
                elif meant := match_labels(piece, *code_lists):
                    labels += meant
                    quoted = " and ".join(f"'{label}'" for label in meant)
                    self.interpreted(number, f"Read as {quoted}.", [replace(value, text=piece)])
                else:
                    self.unmapped(
                        number, f"It is not in the list {code_lists[0]}.", [replace(value, text=piece)]
                    )
        return list(dict.fromkeys(labels)) if labels or (given and all(map(means_none, given))) else None

    def interpreted(self, number: str, reason: str, values: list[RawValue] | None = None) -> None:
        self.remark(self.report.interpreted, number, reason, values)

    def unmapped(self, number: str, reason: str, values: list[RawValue] | None = None) -> None:
        self.remark(self.report.unmapped, number, reason, values)

    def unused(self, number: str, values: list[RawValue]) -> None:
        self.remark(self.report.unused, number, "No check compares it.", values)

    def keep_open(
        self,
        number: str,
        text: str,
        row: int,
        countries: tuple[str, ...],
        *values: RawValue,
        extends: str | None = None,
        line_categories: tuple[str, ...] = (),
    ) -> None:
        """Keep a text as a non-coded restriction, and report it or the values that it is about."""
        self.open_texts.setdefault(Subject(countries, row, extends, line_categories), {})[text] = None
        where = f" in {', '.join(countries)}" if countries else ""
        reason = f"It is kept as text. Check {row} stays unknown{where} until a person assesses it."
        self.unmapped(number, reason, [*values] or [RawValue(text)])

    def remark(self, remarks: list[Remark], number: str, reason: str, values: list[RawValue] | None) -> None:
        """Add a remark on these values, or on all values of the characteristic."""
        values = self.values(number) if values is None else values
        remark = next((each for each in remarks if (each.eratv, each.reason) == (number, reason)), None)
        if remark is None:
            name = self.characteristics[number].name if number in self.characteristics else ""
            remarks.append(remark := Remark(eratv=number, name=name, values=[], reason=reason))
        remark.values = list(dict.fromkeys([*remark.values, *map(str, values)]))[:_MAX_REMARK_VALUES]


def _label(text: str, code_lists: tuple[str, ...]) -> str | None:
    """Return the label that the text names. An export never gives RINF's codes: its '20' is not the code 20."""
    label = label_of(text, *code_lists)
    is_code = any(
        code.code == text for name in code_lists for code in load_catalogue().code_lists[name].codes
    )
    return None if is_code and label != text else label


def convert_to_unit(value: RawValue, unit: str) -> list[float]:
    """Return the value's numbers in this unit, or none if its own unit is not known."""
    text = value.text
    if not unit:
        return [round(figure, 3) for figure in parse_numbers(text)]
    typed = match[1].lower() if (match := _UNIT_AFTER.search(text)) else ""
    given = (
        typed if typed in _FACTORS[unit] else value.unit.lower() or typed or ("kg" if unit == "t" else unit)
    )
    if given not in _FACTORS[unit]:
        return []
    # No vehicle weighs 90.000 kg to the gram, nor as little as 90 kg.
    if given == "kg":
        text = _GROUPED_KILOGRAMS.sub(lambda grouped: re.sub("[.,]", "", grouped[0]), text)
    found = [round(figure * _FACTORS[unit][given], 3) for figure in parse_numbers(text)]
    return [] if unit == "t" and any(0 < tonnes < 1 for tonnes in found) else found
