"""Reads coded restrictions, such as `1.1 Minimum curve radius in meters: 150`."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.tables import CLASS_B_FAMILIES, ROW_NUMBERS, row_for
from rinf_compatibility.eratv.export import parse_numbers
from rinf_compatibility.eratv.spellings import match_labels
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import label_of

_LINE = re.compile(r"(?P<code>\d(?:\.\d+)*)\.?\s*(?P<title>[^:]*)(?::\s*(?P<value>.*))?")
_HEADING = re.compile(
    r"(technical|geographical|environmental) restrictions?( related to construction)?|restrictions? on use"
    r"|on.?board equipment|(class )?B.?systems? on.?board",
    re.IGNORECASE,
)
_CHOICE = re.compile(r"(?<![\d.])[1-5]\.\d\.\d+\b")
"""The number of a value that is chosen from a list, as in `2.2.4 Gauge 1435`."""
_FIGURES = r"(?:[\d\s.,;:/()=<>≤≥-]|(?:and|or|at|in|for|on|when|if|min|max|{})(?![a-z]))+"
_RADII = re.compile(
    _FIGURES.format(
        "m|met(?:er|re)s?|r|radius|depots?|workshops?|revenue|service|operation|line|single|coupled|train"
    ),
    re.IGNORECASE,
)
_SPEEDS = re.compile(_FIGURES.format("km/h|kmh|v|vmax|empty|laden|loaded|unloaded|tare|s|ss"), re.IGNORECASE)
_UNITS = re.compile(r"(\d{1,2})( (units?|trainsets?|locomotives?|vehicles?))?", re.IGNORECASE)
_TRACK_GAUGES = re.compile(r"(?:variable|gauge|mm|and|[\d\s,;/+-])+", re.IGNORECASE)
_QUIET = re.compile(r"can be used in all quieter routes", re.IGNORECASE)
_LIST = re.compile(r" ?(?:[,;]|\band\b) ?(?![^()]*\))", re.IGNORECASE)
_CLASS_B = "train-protection-legacy-systems"
_MAX_LINE_LENGTH = 300
_PLAUSIBLE = {"radius": (10, 2000), "speed": (5, 500)}


@dataclass
class CodedLimits:
    """What the lines for one set of countries add up to, over all configurations of the vehicle."""

    vehicle: Mapping[str, Any]
    """The fields that its technical characteristics gave."""
    radii: set[float] = field(default_factory=set)
    speeds: set[float] = field(default_factory=set)
    units: set[int] = field(default_factory=set)
    gauges: list[tuple[str, ...]] = field(default_factory=list)
    track_gauges: list[str] = field(default_factory=list)
    temperatures: list[str] = field(default_factory=list)
    etcs: set[bool] = field(default_factory=set)
    class_b: list[str] | None = None
    has_class_b: bool = False
    """Whether a line says so, without naming systems that are understood."""
    radio_lines: list[str] = field(default_factory=list)
    applied: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    unread: dict[str, int] = field(default_factory=dict)
    """The lines that are not understood, each with the number of its row."""

    def read(self, lines: Iterable[str]) -> None:
        for line in dict.fromkeys(lines):
            self._read_line(line)
        if self.radio_lines and not self.etcs and self.vehicle.get("etcs_levels") != []:
            listed = "; ".join(self.radio_lines)
            self.unread[f"{listed} (ETCS is not among them)"] = ROW_NUMBERS["etcs_compatibility"]

    def restrictions(self) -> list[dict[str, object]]:
        """Return the fields of coded restrictions. Of several figures, the most demanding is taken."""
        limits: dict[str, object] = {
            "min_curve_radius_m": max(self.radii, default=None),
            "max_speed_kmh": min(self.speeds, default=None),
            "max_coupled_units": min(self.units, default=None),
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

    def _read_line(self, line: str) -> None:
        match = _LINE.fullmatch(line) if len(line) <= _MAX_LINE_LENGTH else None
        if words.NOTHING.fullmatch(line) or (
            match and not match["value"] and _HEADING.fullmatch(match["title"])
        ):
            return
        if match is None:
            self.unread[line] = row_for(line)
            return
        code, title = match["code"], match["title"]
        row, keyword, reader = _CODES.get(code) or (None, "", None)
        # A box that is ticked has no value.
        value = "True" if match["value"] is None else _CHOICE.sub("", match["value"]).strip(" .")
        is_denied = words.FLAGS.get(value.lower()) is False or bool(words.NOTHING.fullmatch(value))
        if match["value"] == "" or (is_denied and code not in _EQUIPMENT):
            return
        if _concerns_no_route(code, title, value):
            self.unused.append(line)
        elif not (row and re.search(keyword, title or keyword, re.IGNORECASE)):
            self.unread[line] = row_for(line)
        elif reader and reader(self, "False" if is_denied else value):
            self.applied.append(line)
        else:
            self.unread[line] = ROW_NUMBERS[row]

    def _radius(self, value: str) -> bool:
        return _add_figures(self.radii, value, _RADII, "radius")

    def _speed(self, value: str) -> bool:
        return _add_figures(self.speeds, value, _SPEEDS, "speed")

    def _units(self, value: str) -> bool:
        match = _UNITS.fullmatch(value)
        if match and int(match[1]):
            self.units.add(int(match[1]))
        return bool(match)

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


_CODES: dict[str, tuple[str, str, Callable[[CodedLimits, str], bool] | None]] = {
    "1.1": ("curve", "radius", CodedLimits._radius),
    "1.2": ("train_detection", "circuit", None),
    "1.3": ("running", "speed", CodedLimits._speed),
    "1.4": ("running", "multiple", CodedLimits._units),
    "2.1": ("gauge", "gauge", CodedLimits._gauge),
    "2.2": ("track_gauge", "gauge", CodedLimits._track_gauge),
    "2.3": ("class_b_protection", "no CCS", CodedLimits._no_signalling),
    "2.4": ("etcs_compatibility", "ERTMS", CodedLimits._ertms),
    "2.5": ("class_b_protection", "system", CodedLimits._class_b),
    "2.5.1": ("class_b_protection", "signalling", CodedLimits._class_b),
    "2.5.2": ("class_b_radio", "radio", CodedLimits._class_b_radio),
    "3.1": ("temperature", "climatic", CodedLimits._climate),
}
"""By code: the row, a word that its title must have, and the reader, which returns whether it understood."""
_EQUIPMENT = ("2.4", "2.5", "2.5.1")
"""The codes that list what may be used, so that "none" is a restriction too."""


def _concerns_no_route(code: str, title: str, value: str) -> bool:
    return (code == "5.1" and "recording" in title.lower()) or (code == "2.7" and bool(_QUIET.match(value)))


def _add_figures(figures: set[float], value: str, wording: re.Pattern[str], what: str) -> bool:
    found, (lowest, highest) = parse_numbers(value), _PLAUSIBLE[what]
    is_clear = bool(found and wording.fullmatch(value)) and all(lowest <= each <= highest for each in found)
    figures.update(found if is_clear else ())
    return is_clear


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
