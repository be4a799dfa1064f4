"""Reads coded restrictions, such as `1.1 Minimum curve radius in meters: 150`."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.entries import Entry, entries_in
from rinf_compatibility.eratv.authorisations.figures import RADIUS, SPEED, UNITS, Quantity
from rinf_compatibility.eratv.authorisations.tables import CLASS_B_FAMILIES, ROW_NUMBERS, row_for
from rinf_compatibility.eratv.spellings import match_labels
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import label_of

_HEADING = re.compile(
    r"(technical|geographical|environmental) restrictions?( related to construction)?|restrictions? on use"
    r"|on.?board equipment|(class )?B.?systems? on.?board",
    re.IGNORECASE,
)
_CHOICE = re.compile(r"(?<![\d.])[1-5]\.\d\.\d+\b")
"""The number of a value that is chosen from a list, as in `2.2.4 Gauge 1435`."""
_TICKED = re.compile(r"(on.?board|systems?)$", re.IGNORECASE)
"""The end of a title that says all by standing there, as a box that is ticked does."""
_TRACK_GAUGES = re.compile(r"(?:variable|gauge|mm|and|[\d\s,;/+-])+", re.IGNORECASE)
_GAUGE_TITLE = re.compile(r"^\D*(gauge|spurweite|[eé]cartement|scartamento|ancho|rozchod)", re.IGNORECASE)
_QUIET = re.compile(r"can be used in all quieter routes", re.IGNORECASE)
_LIST = re.compile(r" ?(?:[,;]|\band\b) ?(?![^()]*\))", re.IGNORECASE)
_CLASS_B = "train-protection-legacy-systems"
_MAX_LINE_LENGTH = 300


@dataclass
class CodedLimits:
    """What the lines for one set of countries add up to, over all configurations of the vehicle."""

    vehicle: Mapping[str, Any]
    """The fields that its technical characteristics gave."""
    radii: set[float] = field(default_factory=set)
    speeds: set[float] = field(default_factory=set)
    units: set[float] = field(default_factory=set)
    gauges: list[tuple[str, ...]] = field(default_factory=list)
    track_gauges: list[str] = field(default_factory=list)
    temperatures: list[str] = field(default_factory=list)
    etcs: set[bool] = field(default_factory=set)
    class_b: list[str] | None = None
    has_class_b: bool = False
    """Whether a line says so, without naming systems that are understood."""
    radio_lines: list[str] = field(default_factory=list)
    applied: dict[str, int] = field(default_factory=dict)
    """The lines that are understood, each with the number of its row."""
    unused: list[str] = field(default_factory=list)
    unread: dict[str, int] = field(default_factory=dict)
    """The lines that are not understood, each with the number of its row."""

    def read(self, lines: Iterable[str]) -> None:
        for entry in dict.fromkeys(each for line in dict.fromkeys(lines) for each in entries_in(line)):
            self._read_entry(entry)
        if self.radio_lines and not self.etcs and self.vehicle.get("etcs_levels") != []:
            listed = "; ".join(self.radio_lines)
            self.unread[f"{listed} (ETCS is not among them)"] = ROW_NUMBERS["etcs_compatibility"]

    def restrictions(self) -> list[dict[str, object]]:
        """Return the fields of coded restrictions. Of several figures, the most demanding is taken."""
        limits: dict[str, object] = {
            "min_curve_radius_m": max(self.radii, default=None),
            "max_speed_kmh": min(self.speeds, default=None),
            "max_coupled_units": int(min(self.units)) if self.units else None,
            "gauges": self.gauges[0] if self.gauges else None,
            "track_gauges": _each_once(self.track_gauges) or None,
            "etcs": max(self.etcs, default=None),
            "class_b_protection": None
            if self.class_b is None or self.has_class_b
            else _each_once(self.class_b),
            "temperature_ranges": _each_once(self.temperatures) or None,
        }
        stated = {name: value for name, value in limits.items() if value is not None}
        return [stated] * bool(stated) + [{"gauges": gauges} for gauges in self.gauges[1:]]

    def _read_entry(self, entry: Entry) -> None:
        if _says_nothing(entry):
            return
        if _concerns_no_route(entry):
            self.unused.append(entry.text)
        elif entry.code not in _CODES:
            self.unread[entry.text] = row_for(entry.text[:2000])
        else:
            is_read = len(entry.text) <= _MAX_LINE_LENGTH and self._apply(entry)
            (self.applied if is_read else self.unread)[entry.text] = ROW_NUMBERS[_CODES[entry.code][0]]

    def _apply(self, entry: Entry) -> bool:
        """Return whether it is understood. The code says what a value means, whatever the title's language."""
        _, flag_title, reader = _CODES[entry.code]
        if isinstance(reader, Quantity):
            figures = reader.figures_in(entry)
            {RADIUS: self.radii, SPEED: self.speeds, UNITS: self.units}[reader].update(figures)
            return bool(figures)
        if reader is None or words.HEDGE.search(entry.title):
            return False
        value = _value_of(entry)
        if value.lower() in words.FLAGS and not (flag_title and re.search(flag_title, entry.title, re.I)):
            return False  # Only the title says what is affirmed or denied.
        return bool(value) and reader(self, value)

    def _gauge(self, value: str) -> bool:
        labels = _labels(value, "gaugings")
        if labels and tuple(labels) not in self.gauges:
            self.gauges.append(tuple(labels))
        return bool(labels)

    def _track_gauge(self, value: str) -> bool:
        figures = re.findall(r"\d+", value) if _TRACK_GAUGES.fullmatch(value) else []
        labels = [figure for figure in figures if label_of(figure, "nominal-track-gauges") == figure]
        self.track_gauges += labels if labels == figures else []
        return bool(labels) and labels == figures

    def _climate(self, value: str) -> bool:
        self.temperatures += (labels := _labels(value, "temperature-ranges"))
        return bool(labels)

    def _no_signalling(self, value: str) -> bool:
        if flag := words.FLAGS.get(value.lower()):
            self.etcs.add(False)
            self.class_b = self.class_b or []
        return flag is not None

    def _ertms(self, value: str) -> bool:
        if (flag := words.FLAGS.get(value.lower())) is not None:
            self.etcs.add(flag)
            return True
        pieces = _LIST.split(value.upper())
        if "ETCS" in pieces:
            self.etcs.add(True)
        elif all(piece.startswith("GSM-R") for piece in pieces):
            self.radio_lines.append(f"ERTMS on board: {value}")
        return all(piece in ("ETCS", "GSM-R", "GSM-R VOICE", "GSM-R FOR ETCS") for piece in pieces)

    def _class_b(self, value: str) -> bool:
        flag = words.FLAGS.get(value.lower())
        named = [] if flag is not None else [_class_b_named(piece) for piece in _LIST.split(value)]
        self.has_class_b |= bool(flag) or not all(named)
        self.class_b = [*(self.class_b or ()), *(label for labels in named for label in labels)]
        return all(named)

    def _class_b_radio(self, value: str) -> bool:
        """Return whether it names every radio of the vehicle, and so restricts nothing."""
        return set(self.vehicle.get("class_b_radio") or ()) <= set(_labels(value, "legacy-radio-systems"))


_CODES: dict[str, tuple[str, str, Callable[[CodedLimits, str], bool] | Quantity | None]] = {
    "1.1": ("curve", "", RADIUS),
    "1.2": ("train_detection", "", None),
    "1.3": ("running", "", SPEED),
    "1.4": ("running", "", UNITS),
    "2.1": ("gauge", "", CodedLimits._gauge),
    "2.2": ("track_gauge", "", CodedLimits._track_gauge),
    "2.3": ("class_b_protection", "no CCS|^$", CodedLimits._no_signalling),
    "2.4": ("etcs_compatibility", "^ERTMS|^$", CodedLimits._ertms),
    "2.5": ("class_b_protection", "system|^$", CodedLimits._class_b),
    "2.5.1": ("class_b_protection", "signalling|^$", CodedLimits._class_b),
    "2.5.2": ("class_b_radio", "radio|^$", CodedLimits._class_b_radio),
    "3.1": ("temperature", "", CodedLimits._climate),
}
"""By code: the row, what the title must say before a yes or a no, and the reader, which returns if it understood."""
_EQUIPMENT = ("2.4", "2.5", "2.5.1")
"""The codes that list what may be used, so that "none" is a restriction too."""


def _is_denied(entry: Entry) -> bool:
    value = _CHOICE.sub("", entry.value or "").strip(" .")
    return words.FLAGS.get(value.lower()) is False or bool(words.NOTHING.fullmatch(value))


def _says_nothing(entry: Entry) -> bool:
    is_blank = entry.value == "" and not (entry.choice or re.search(r"\d", entry.title))
    is_heading = not entry.value and _HEADING.fullmatch(entry.title)
    is_unticked = _is_denied(entry) and entry.code not in _EQUIPMENT
    return bool(words.NOTHING.fullmatch(entry.text) or is_blank or is_heading or is_unticked)


def _value_of(entry: Entry) -> str:
    """Return what follows the colon, or else the title, as in `2.2.4 Gauge 1668`."""
    if _is_denied(entry):
        return "" if entry.choice else "False"
    if entry.value and not (entry.choice and words.FLAGS.get(entry.value.lower())):
        named = f"{entry.title}: " * bool(entry.choice and entry.title)
        return _CHOICE.sub("", named + entry.value).strip(" .")
    if not entry.choice and _TICKED.search(entry.title):
        return "True"
    title = _CHOICE.sub("", entry.title).strip(" .")
    return _GAUGE_TITLE.sub("", title) if entry.code == "2.2" else title


def _concerns_no_route(entry: Entry) -> bool:
    if entry.code == "5.1":
        return "recording" in entry.title.lower()
    return entry.code == "2.7" and bool(_QUIET.match(_value_of(entry)))


def _labels(value: str, code_list: str) -> list[str]:
    """Return the labels that a text lists, or none unless all of it is understood."""
    named = [match_labels(piece, code_list) for piece in _LIST.split(value)]
    return (
        [label for labels in named for label in labels]
        if all(named) and not words.HEDGE.search(value)
        else []
    )


def _class_b_named(text: str) -> list[str]:
    if not text.isdecimal():
        return _labels(text, _CLASS_B)
    number = text.zfill(2)
    codes = load_catalogue().code_lists[_CLASS_B].codes
    family = [label for name in CLASS_B_FAMILIES.get(number, ()) if (label := label_of(name, _CLASS_B))]
    return family or [code.label for code in codes if any(i.endswith(f"/{number}") for i in code.iris_3_3)]


def _each_once(labels: list[str]) -> list[str]:
    return list(dict.fromkeys(labels))
