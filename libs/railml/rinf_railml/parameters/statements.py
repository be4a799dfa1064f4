"""Reads the objects that state a value along the track, and translates the values to the register's codes."""

import re
from math import inf
from typing import Any, NamedTuple

from rinf_contracts.catalogue import load_catalogue
from rinf_railml.node import Node
from rinf_railml.parameters.claims import Claims
from rinf_railml.topology.locations import Locator, Span

NOT_ELECTRIFIED = "40"
UNKNOWN = ""
"""The code of a value that the register's list lacks. It matches no other, so the parameter stays unknown."""

_CONTACT_LINES = {
    "overhead": "10",
    "thirdRail": "20",
    "sideRail": "20",
    "fourthRail": "30",
    "none": NOT_ELECTRIFIED,
}
_SUPPLIES = {
    (25_000, 50): "AC10",
    (15_000, 17): "AC20",
    (3000, 0): "DC30",
    (1500, 0): "DC40",
    (750, 0): "DC60",
    (650, 0): "DC70",
    (600, 0): "DC80",
    (850, 0): "DC90",
}
_DETECTORS = {"axleCounter": "20", "insulatedRailJoint": "10", "trackCircuit": "10"}
_ETCS_LEVEL = re.compile(r"(?:ETCS|ERTMS)[\W_]*(?:L|Level)?[\W_]*([12])(?![.\d])", re.IGNORECASE)
_ETCS_LEVELS = {"1": "20", "2": "30"}


class Speed(NamedTuple):
    kmh: int
    profiles: frozenset[str]
    """The speed profiles that it is for. Empty if it is for all trains."""
    is_decreasing: bool
    """It is only for trains that must run slower than others."""


def code_of(code_list: str, text: str | None) -> str | None:
    """Return the code with this label. Unlike `CodeList.find`, it never takes a number for a code."""
    wanted = _bare(text or "")
    codes = load_catalogue().code_lists[code_list].codes
    return next(
        (c.code for c in codes if not c.retired and wanted in map(_bare, (c.label, *c.aliases))), None
    )


def _bare(text: str) -> str:
    return re.sub(r"[\s_-]", "", text.removeprefix("other:")).casefold()


class Statements:
    """All claims of a file, by the XML ID of their parameter."""

    def __init__(self, locator: Locator) -> None:
        self._locator, self._document = locator, locator.document
        coded = ("ITP_NomGauge", "ILL_Gauging", "ECS_SystemType", "ECS_VoltFreq", "CTD_DetectionSystem")
        coded_signalling = ("CPE_Level", "CPE_MVersion", "CPO_LegacyTrainProtection")
        numeric = ("ECS_MinWireHeight", "ECS_MaxWireHeight", "ECS_MaxTrainCurrent", "ILL_MinRadHorzCurve")
        self.codes = {name: Claims[frozenset[str]](self._document) for name in (*coded, *coded_signalling)}
        self.numbers = {name: Claims[float](self._document) for name in numeric}
        self.speeds = Claims[Speed](self._document)
        self.gradients = Claims[float | None](self._document)
        """Per mille, rising away from the element's origin. None for the curve between two gradients."""
        self.line_speeds = Claims[int](self._document)
        self.line_gauges = Claims[frozenset[str]](self._document)
        self.level_crossings = Claims[None](self._document)
        readers = {
            "trackGauge": self._read_track_gauge,
            "loadingGauge": self._read_loading_gauge,
            "overCrossing": self._read_clearance,
            "line": self._read_line,
            "electrificationSection": self._read_electrification,
            "trainProtectionElement": self._read_protection,
            "etcsArea": self._read_etcs_area,
            "trainDetectionElement": self._read_detector,
            "speedSection": self._read_speed,
            "gradientCurve": self._read_gradient,
            "horizontalCurve": self._read_curve,
            "levelCrossingIS": self._read_level_crossing,
        }
        for tag, read in readers.items():
            for node in self._document.all(tag):
                read(node)

    def all(self) -> list[Claims[Any]]:
        others = (self.speeds, self.gradients, self.line_speeds, self.line_gauges, self.level_crossings)
        return [*self.codes.values(), *self.numbers.values(), *others]

    def _claim(self, name: str, node: Node, code: str | None, spans: list[Span]) -> None:
        self.codes[name].add(node, frozenset([code or UNKNOWN]), spans)

    def _read_track_gauge(self, node: Node) -> None:
        value = node.number("value") or 0
        code = code_of("nominal-track-gauges", str(round(value * 1000 if value < 10 else value)))
        if code is None:
            self._document.omit(node, "Its value is no gauge of the register's list.")
        self._claim("ITP_NomGauge", node, code, self._locator.reach(node))

    def _gauges(self, nodes: list[Node | None]) -> frozenset[str]:
        codes = {node: code_of("gaugings", node.get("code")) for node in nodes if node}
        for node in (node for node, code in codes.items() if code is None):
            self._document.omit(node, "Its code is no gauge of the register's list.")
        return frozenset(code or UNKNOWN for code in codes.values()) or frozenset([UNKNOWN])

    def _allowed_gauges(self, node: Node) -> frozenset[str] | None:
        ids = node.refs("allowedLoadingGauge")
        return self._gauges([self._document.lookup(id, "loadingGauge") for id in ids]) if ids else None

    def _read_loading_gauge(self, node: Node) -> None:
        if spans := self._locator.reach(node):
            self.codes["ILL_Gauging"].add(node, self._gauges([node]), spans)

    def _read_clearance(self, node: Node) -> None:
        if gauges := self._allowed_gauges(node):
            limits = [span._replace(is_exact=False) for span in self._locator.reach(node)]
            self.codes["ILL_Gauging"].add(node, gauges, limits)

    def _read_line(self, node: Node) -> None:
        if performance := node.first("linePerformance"):
            spans = self._locator.spans(node)
            if (speed := performance.number("maxSpeed") or 0) >= 1:
                self.line_speeds.add(node, int(speed), spans)
            if gauges := self._allowed_gauges(performance):
                self.line_gauges.add(node, gauges, spans)

    def _read_electrification(self, node: Node) -> None:
        if node.boolean("isInsulatedSection"):
            self._document.skip(node, "An insulated section says nothing about the supply of its track.")
            return
        spans = self._locator.reach(node)
        system = self._document.lookup(node.ref("electrificationSystemRef"), "electrificationSystem")
        voltage, frequency = (system.number(name) if system else None for name in ("voltage", "frequency"))
        wire = node.first("hasContactWire")
        stated = node.peek("contactLineType")
        kind = NOT_ELECTRIFIED if voltage == 0 else _CONTACT_LINES.get(stated or ("overhead" if wire else ""))
        if kind:
            node.get("contactLineType")
        self._claim("ECS_SystemType", node, kind, spans)
        supply = _SUPPLIES.get((round(voltage or 0), round(frequency or 0)))
        if system and voltage and not supply:
            self._document.omit(
                system, "Its voltage and frequency are no supply system of the register's list."
            )
        self._claim("ECS_VoltFreq", node, supply, spans)
        currents = [each.number("maxCurrent") for each in node.descendants("maxTrainCurrent")]
        for name, value in (
            ("ECS_MinWireHeight", wire and wire.number("minHeight")),
            ("ECS_MaxWireHeight", wire and wire.number("maxHeight")),
            ("ECS_MaxTrainCurrent", min(filter(None, currents), default=None)),
        ):
            if value:
                self.numbers[name].add(node, value, spans)

    def _read_protection(self, node: Node) -> None:
        system = node.peek("trainProtectionSystem") or ""
        level, legacy = _ETCS_LEVEL.search(system), code_of("train-protection-legacy-systems", system)
        if not (spans := self._locator.spans(node)):
            self._document.skip(node, "A device at one spot does not tell which tracks its system covers.")
        elif level:
            self._claim("CPE_Level", node, _ETCS_LEVELS[level[1]], spans)
        elif legacy:
            self._claim("CPO_LegacyTrainProtection", node, legacy, spans)
        else:
            self._document.skip(node, "Its system is not in the register's list.", f"It is {system[:80]!r}.")
        node.get("trainProtectionSystem")

    def _read_etcs_area(self, node: Node) -> None:
        major, minor = divmod(int(node.number("mVersion") or 0), 16)
        if code := code_of("etcs-m-versions", f"{major}.{minor}"):
            self._claim("CPE_MVersion", node, code, self._locator.spans(node))
        else:
            self._document.skip(node, "It has no mVersion of the register's list.")

    def _read_detector(self, node: Node) -> None:
        if code := _DETECTORS.get(node.peek("type") or ""):
            node.get("type")
            self._claim("CTD_DetectionSystem", node, code, self._locator.reach(node))

    def _read_level_crossing(self, node: Node) -> None:
        self.level_crossings.add(node, None, self._locator.reach(node))

    def _read_speed(self, node: Node) -> None:
        if node.boolean("isTemporary"):
            self._document.skip(node, "It is temporary. Publish it as a temporary speed restriction.")
        elif not 1 <= (speed := node.number("maxSpeed") or 0) <= 600:
            self._document.skip(node, "It has no maxSpeed from 1 to 600 km/h.")
        else:
            ids = frozenset(node.refs("validForSpeedProfile"))
            profiles = [self._document.lookup(id, "speedProfile") for id in ids]
            influences = {profile and profile.get("influence") for profile in profiles}
            self.speeds.add(
                node, Speed(int(speed), ids, influences == {"decreasing"}), self._locator.reach(node)
            )

    def _read_gradient(self, node: Node) -> None:
        gradient = node.number("gradient")
        if gradient is None and node.get("curveType") != "arc":
            self._document.skip(node, "It has no gradient.")
            return
        node.get("curveType")
        for span in self._locator.spans(node):
            rises_forward = span.stretch.start <= span.stretch.end if span.forward is None else span.forward
            self.gradients.add(node, gradient and gradient * (1 if rises_forward else -1), [span])

    def _read_curve(self, node: Node) -> None:
        kind, radius = node.get("curveType"), abs(node.number("radius") or 0)
        # A transition curve is never tighter than the arcs that it joins.
        if radius or kind not in ("arc", "mixed", None):
            self.numbers["ILL_MinRadHorzCurve"].add(node, radius or inf, self._locator.spans(node))
