"""The few facts of each element that the rules across elements need, so that the elements can be freed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from rinf_contracts.findings import Occurrence
from rinf_contracts.network import Entry, Kind, describe
from rinf_contracts.values import Period, Position, read_number, validity
from rinf_validation.formats.source import LocatedElement

_MAX_DESCRIPTIONS = 20


@dataclass(slots=True, eq=False)
class PointOutline:
    id: str
    period: Period
    file_line: int | None
    position: Position | None
    """As submitted, even out of range. A rule that reports it clears it, so that it causes no second finding."""
    position_line: int | None
    kilometres: list[tuple[str, float]]
    """Pairs of a line and the point's kilometre on it."""

    def kilometres_on(self, line: str) -> list[float]:
        return [kilometre for name, kilometre in self.kilometres if name == line]

    def occurrence(
        self, parameter: str, value: str | None, detail: str | None = None, *, line: int | None = None
    ) -> Occurrence:
        label = describe(Kind.OPERATIONAL_POINT, [self.id])
        return Occurrence(label, parameter, value, line or self.file_line, detail, (self.id,))


@dataclass(slots=True, eq=False)
class SectionOutline:
    identity: tuple[str, ...]
    line: str
    start: str
    end: str
    """`line`, `start` and `end` have no padding."""
    period: Period
    file_line: int | None
    length: float | None
    """A rule that finds it wrong clears it, so that it causes no second finding."""
    length_text: str | None
    length_line: int | None

    def occurrence(
        self, parameter: str, value: str | None, detail: str | None = None, *, line: int | None = None
    ) -> Occurrence:
        label = describe(Kind.SECTION, self.identity)
        return Occurrence(label, parameter, value, line or self.file_line, detail, self.identity)


class NetworkOutline:
    def __init__(self) -> None:
        self.points: dict[str, list[PointOutline]] = defaultdict(list)
        """Every description, by the ID without padding."""
        self.sections: list[SectionOutline] = []

    def add(self, located: LocatedElement, identity: tuple[str, ...]) -> None:
        if located.element.kind is Kind.OPERATIONAL_POINT:
            self.points[identity[0].strip()].append(_point(located, identity[0]))
        elif located.element.kind is Kind.SECTION:
            self.sections.append(_section(located, identity))

    def every_point(self) -> Iterator[PointOutline]:
        return (point for descriptions in self.points.values() for point in descriptions)

    def ends(self, section: SectionOutline) -> list[tuple[PointOutline, PointOutline]]:
        """Return the pairs of descriptions of a section's ends that are valid on a day together with it."""
        starts, ends = (self._named(id, section.period) for id in section.identity[1:])
        return [(start, end) for start, end in product(starts, ends) if start.period.overlaps(end.period)]

    def _named(self, id: str, period: Period) -> list[PointOutline]:
        points = self.points.get(id.strip(), [])
        if len(points) > 1:
            points = [point for point in points if point.id == id] or points
        # Bounded, since a file may repeat one point thousands of times.
        return [point for point in points[-_MAX_DESCRIPTIONS:] if point.period.overlaps(period)]


def _point(located: LocatedElement, id: str) -> PointOutline:
    element = located.element
    point = PointOutline(id, validity(element), located.line(element), None, None, [])
    for index, entry in enumerate(element.entries):
        if entry.tag == "OPGeographicLocation" and point.position is None:
            point.position, point.position_line = _position(entry), located.line(element, index)
        elif entry.tag == "OPRailwayLocation":
            attributes = dict(entry.attributes)
            if (kilometre := read_number(attributes.get("Kilometer"))) is not None:
                point.kilometres.append((attributes.get("NationalIdentNum", "").strip(), kilometre))
    return point


def _position(entry: Entry) -> Position | None:
    attributes = dict(entry.attributes)
    latitude, longitude = read_number(attributes.get("Latitude")), read_number(attributes.get("Longitude"))
    return None if latitude is None or longitude is None else Position(latitude, longitude)


def _section(located: LocatedElement, identity: tuple[str, ...]) -> SectionOutline:
    element = located.element
    line, start, end = (name.strip() for name in identity)
    length = element.value("SOLLength")
    length_index = next((at for at, entry in enumerate(element.entries) if entry.tag == "SOLLength"), None)
    return SectionOutline(
        identity=identity,
        line=line,
        start=start,
        end=end,
        period=validity(element),
        file_line=located.line(element),
        length=read_number(length),
        length_text=length,
        length_line=located.line(element, length_index),
    )
