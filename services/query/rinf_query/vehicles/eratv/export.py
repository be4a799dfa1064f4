"""Typed readings of an export's characteristics, with a note of all that is doubtful or left over."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import label_of
from rinf_query.vehicles.eratv.document import Characteristic, Value
from rinf_query.vehicles.eratv.report import ImportReport, Remark
from rinf_query.vehicles.eratv.spellings import respelt

_NOTHING = re.compile(r"(none|no|not (applicable|fitted|equipped)|n/?a|-+)\.?", re.IGNORECASE)
_FIGURE = re.compile(r"(?<![\d.,])(\d{1,3}(?:[ ']\d{3})+(?!\d)|\d{1,9})([.,]\d+)?")
_GROUPED_KILOGRAMS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_FLAGS = {
    "true": True,
    "yes": True,
    "y": True,
    "1": True,
    "false": False,
    "no": False,
    "n": False,
    "0": False,
}
_FACTORS = {("kg", "t"): 0.001, ("tonnes", "t"): 1, ("mm", "m"): 0.001, ("m", "mm"): 1000, ("m", "km"): 0.001}
_MOST_SHOWN = 40


def figures(text: str) -> list[float]:
    return [
        float(re.sub("[ ']", "", whole) + fraction.replace(",", "."))
        for whole, fraction in _FIGURE.findall(text)
    ]


def says_nothing(value: Value) -> bool:
    return bool(_NOTHING.fullmatch(value.text))


def supply_in(text: str) -> str | None:
    return label_of(text, "energy-supply-systems") or respelt(text, "energy-supply-systems")


@dataclass
class Export:
    characteristics: dict[str, Characteristic]
    report: ImportReport = field(default_factory=ImportReport)
    used: set[str] = field(default_factory=set)
    supply: str | None = None
    """Keeps to the values that hold under this supply system."""

    def under(self, supply: str) -> Self:
        return replace(self, supply=supply)

    def values(self, *numbers: str) -> list[Value]:
        self.used.update(numbers)
        given = [v for n in numbers if n in self.characteristics for v in self.characteristics[n].values]
        return [v for v in given if not self.supply or supply_in(v.configuration) in (None, self.supply)]

    def text(self, *numbers: str) -> str:
        return "; ".join(dict.fromkeys(value.text for value in self.values(*numbers)))

    def flag(self, number: str) -> bool | None:
        """True only if it is so in every configuration."""
        values = [
            value for value in self.values(number) if value.text.lower() in _FLAGS or not says_nothing(value)
        ]
        if unclear := [value for value in values if value.text.lower() not in _FLAGS]:
            self.unmapped(number, unclear, "It is neither true nor false.")
        return all(_FLAGS[value.text.lower()] for value in values) if values and not unclear else None

    def amounts(self, number: str, unit: str = "") -> list[float]:
        found = []
        for value in self.values(number):
            if read := _in_unit(value, unit):
                found += read
            elif not says_nothing(value):
                self.unmapped(number, [value], "It holds no number.")
        return found

    def amount(self, number: str, unit: str = "", pick: Callable[[list[float]], float] = max) -> float | None:
        """Zero stands for 'does not apply' in ERATV's forms."""
        found = [amount for amount in self.amounts(number, unit) if amount]
        if len(set(found)) > 1:
            self.interpreted(number, self.values(number), f"Of several values, {pick(found):g} was taken.")
        return pick(found) if found else None

    def coded(self, number: str, *code_lists: str, values: Iterable[Value] | None = None) -> list[str] | None:
        """Empty if the export says that there is none. None if it is silent, or not understood."""
        labels: list[str] = []
        given = self.values(number) if values is None else list(values)
        for value in (each for each in given if not says_nothing(each)):
            pieces = [value.text] if _label(value.text, code_lists) else re.split(r", |;", value.text)
            for piece in filter(None, map(str.strip, pieces)):
                if label := _label(piece, code_lists):
                    labels.append(label)
                elif label := respelt(piece, *code_lists):
                    labels.append(label)
                    self.interpreted(number, [replace(value, text=piece)], f"Read as '{label}'.")
                else:
                    self.unmapped(
                        number, [replace(value, text=piece)], f"It is not in the list {code_lists[0]}."
                    )
        return list(dict.fromkeys(labels)) if labels or (given and all(map(says_nothing, given))) else None

    def interpreted(self, number: str, values: Iterable[Value], reason: str) -> None:
        self.remark(self.report.interpreted, number, values, reason)

    def unmapped(self, number: str, values: Iterable[Value], reason: str) -> None:
        self.remark(self.report.unmapped, number, values, reason)

    def remark(self, remarks: list[Remark], number: str, values: Iterable[Value], reason: str) -> None:
        remark = next((each for each in remarks if (each.eratv, each.reason) == (number, reason)), None)
        if remark is None:
            name = self.characteristics[number].name if number in self.characteristics else ""
            remarks.append(remark := Remark(eratv=number, name=name, values=[], reason=reason))
        remark.values = list(dict.fromkeys([*remark.values, *map(str, values)]))[:_MOST_SHOWN]


def _label(text: str, code_lists: tuple[str, ...]) -> str | None:
    """An export never gives RINF's codes: its '20' is not the code 20."""
    label = label_of(text, *code_lists)
    is_code = any(
        code.code == text for name in code_lists for code in load_catalogue().code_lists[name].codes
    )
    return None if is_code and label != text else label


def _in_unit(value: Value, unit: str) -> list[float]:
    given = value.unit.lower() or ("kg" if unit == "t" else unit)
    text = value.text
    # No vehicle weighs 90.000 kg to the gram.
    if given == "kg" and _GROUPED_KILOGRAMS.fullmatch(text):
        text = re.sub("[.,]", "", text)
    return [round(figure * _FACTORS.get((given, unit), 1), 3) for figure in figures(text)]
