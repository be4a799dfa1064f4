"""Builds the quality report for one day in a single pass over a dataset's elements."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.applicability import LINK
from rinf_contracts.connectivity import connected_parts
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.values import Period, days_in_force, read_number, validity
from rinf_query.api.datasets.quality.completeness import completeness, tested_parameters
from rinf_query.api.datasets.quality.interoperability import MEASURED, interoperability
from rinf_query.api.datasets.quality.placed_parts import PlacedParts
from rinf_query.api.datasets.quality.profiles import Profile, ProfileReader
from rinf_query.api.datasets.quality.report import (
    BorderPoint,
    Connectivity,
    NetworkPart,
    NetworkQuality,
    Validity,
    ValidityCounts,
)

_BORDER_POINT_TYPE = "90"
_MAX_LISTED_PARTS = 100
_MAX_EXAMPLES = 10


def build_report(bodies: Iterable[bytes], on: date) -> NetworkQuality:
    """Build the report from stored elements. Runs in a worker process."""
    builder = QualityReportBuilder(on)
    for body in bodies:
        for element in decode_parts(decompress(body)):
            builder.add_element(element)
    return builder.report()


class QualityReportBuilder:
    def __init__(self, on: date) -> None:
        self._on = on
        self._catalogue = load_catalogue()
        self._profiles = ProfileReader(self._catalogue, MEASURED | tested_parameters(self._catalogue))
        self._counted: dict[Kind, Counter[Profile]] = defaultdict(Counter)
        self._lengths: dict[tuple[Profile, ...], float] = defaultdict(float)
        self._periods: dict[Kind, dict[tuple[str, ...], list[Period]]] = {
            kind: defaultdict(list) for kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
        }
        self._points: set[str] = set()
        self._border_points: dict[str, str | None] = {}
        self._links: list[tuple[str, str, float]] = []
        self._placed = PlacedParts()
        self._shared: dict[Profile, Profile] = {}

    def add_element(self, element: Part) -> None:
        if element.kind not in self._periods:
            if self._applies(element):
                self._placed.add_topology(element)
            return
        identity = element.identity()
        periods = [period for period in days_in_force(element) if not period.is_empty]
        self._periods[element.kind][identity] += periods
        if not any(period.covers(self._on) for period in periods):
            return
        if element.kind is Kind.SECTION:
            self._add_section(element, identity[1].strip(), identity[2].strip())
        else:
            self._add_point(element, identity[0].strip())

    def report(self) -> NetworkQuality:
        for kind, profile in self._placed.release():
            self._counted[kind][profile] += 1
        return NetworkQuality(
            on=self._on,
            validity=self._validity(),
            connectivity=self._connectivity(),
            interoperability=interoperability(self._catalogue, self._lengths),
            border_points=[BorderPoint(id=id, name=name) for id, name in sorted(self._border_points.items())],
            completeness=completeness(self._catalogue, self._counted, self._on),
        )

    def _add_point(self, point: Part, id: str) -> None:
        self._points.add(id)
        if (point.value("OPType") or "").strip() == _BORDER_POINT_TYPE or id.startswith("EU"):
            self._border_points[id] = point.value("OPName")
        self._count(point)

    def _add_section(self, section: Part, start: str, end: str) -> None:
        length = max(read_number(section.value("SOLLength")) or 0, 0)
        self._links.append((start, end, length))
        self._counted[Kind.SECTION][self._profiles.of(section)] += 1
        # By law, the tracks of a link carry no parameters.
        if (section.value("SOLNature") or "").strip() != LINK:
            tracks = tuple(self._count(track) for track in section.parts if self._applies(track))
            self._lengths[tracks] += length

    def _count(self, part: Part) -> Profile:
        profile = self._profiles.of(part)
        profile = self._shared.setdefault(profile, profile)
        if not self._placed.hold(part, profile):
            self._counted[part.kind][profile] += 1
        for inner in part.parts:
            if self._applies(inner):
                self._count(inner)
        return profile

    def _applies(self, part: Part) -> bool:
        return not (part.valid_from or part.valid_until) or validity(part).covers(self._on)

    def _validity(self) -> Validity:
        counts: dict[Kind, Counter[str]] = {kind: Counter() for kind in self._periods}
        last_days = []
        for kind, elements in self._periods.items():
            for periods in elements.values():
                standing = _validity_status(periods, self._on)
                counts[kind][standing] += 1
                if standing == "lapsed":
                    last_days.append(max(period.last for period in periods))
        last, message = max(last_days, default=None), None
        if any(counts.values()) and not (self._points or self._links):
            reason = (
                f"The data has lapsed: it was last valid on {last}." if last else "See its validity dates."
            )
            message = f"Nothing is valid on {self._on}. {reason}"
        return Validity(
            operational_points=ValidityCounts(**counts[Kind.OPERATIONAL_POINT]),
            sections=ValidityCounts(**counts[Kind.SECTION]),
            last_lapsed_on=last,
            message=message,
        )

    def _connectivity(self) -> Connectivity:
        parts = connected_parts((start, end) for start, end, _ in self._links)
        from_point: dict[str, float] = defaultdict(float)
        for start, _, length in self._links:
            from_point[start] += length
        disconnected = [
            NetworkPart(
                operational_points=len(part),
                length_km=round(sum(from_point[id] for id in part), 3),
                examples=part[:_MAX_EXAMPLES],
            )
            for part in parts[1 : _MAX_LISTED_PARTS + 1]
        ]
        alone = len(self._points.difference(*parts))
        return Connectivity(parts=len(parts), disconnected_parts=disconnected, points_on_no_section=alone)


def _validity_status(periods: list[Period], on: date) -> str:
    if not periods:
        return "never_valid"
    if any(period.covers(on) for period in periods):
        return "valid"
    return "not_yet_valid" if any(period.first > on for period in periods) else "lapsed"
