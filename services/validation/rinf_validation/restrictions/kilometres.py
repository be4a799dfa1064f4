"""A line with the kilometres of its points, which may fall, jump, repeat or be missing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import NamedTuple

from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.values import Period, read_number, read_position
from rinf_validation.datasets.id_matching import best_matches, format_list, loose_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.updates.editing.periods import applies_in

_TOLERANCE_KM = 0.05


@dataclass
class LineSegment:
    """Two neighbouring points, by their `loose_id`, with every section between them."""

    ends: tuple[str, str]
    sections: dict[ElementKey, list[Part]] = field(default_factory=dict)
    kilometres: tuple[float, float] | None = None

    @property
    def length_km(self) -> float:
        return length_km(next(iter(self.sections.values())))

    @property
    def jumps(self) -> bool:
        first, second = self.kilometres or (0, self.length_km)
        return abs(abs(second - first) - self.length_km) > _TOLERANCE_KM


class LinePosition(NamedTuple):
    """A point, or a place at a fraction (`share`) of the way from it to a neighbour."""

    point: str
    neighbour: str = ""
    share: float = 0

    def __str__(self) -> str:
        point, neighbour = self.point.upper(), self.neighbour.upper()
        return f"between {point} and {neighbour}" if neighbour else f"at {point}"


def length_km(descriptions: Sequence[Part]) -> float:
    return max(read_number(descriptions[0].value("SOLLength")) or 0, 0)


def position_of(copy: WorkingCopy, point: str, days: Period) -> tuple[float, float] | None:
    """Return a point's longitude and latitude."""
    parts = (part for key in copy.at_point(point, Kind.OPERATIONAL_POINT) for part in copy[key])
    stated = (read_position(part.field("OPGeographicLocation")) for part in parts if applies_in(part, days))
    return next(((each.longitude, each.latitude) for each in stated if each), None)


class LineKilometrage:
    def __init__(self, copy: WorkingCopy, name: str, days: Period) -> None:
        self.name, self.copy = name, copy
        self.segments: dict[tuple[str, str], LineSegment] = {}
        self.neighbours: dict[str, dict[str, str]] = defaultdict(dict)
        """The IDs of the points next to each, all by their `loose_id`."""
        sections = [key for key in copy.stored if key.kind is Kind.SECTION]
        for key in sorted(best_matches([name], sections, lambda key: key.identity[:1])):
            first, second = sorted(map(loose_id, key.identity[1:]))
            if first != second and (parts := [part for part in copy[key] if applies_in(part, days)]):
                self.segments.setdefault((first, second), LineSegment((first, second))).sections[key] = parts
                for one, other in permutations(key.identity[1:]):
                    self.neighbours[loose_id(one)][loose_id(other)] = other.strip()
        if not self.segments:
            raise RestrictionError(
                "unknown-line",
                f"No section of line {name!r} is valid on the restriction's days. Correct the line or the days.",
            )
        self.kilometres = _kilometres(copy, name, days)
        for segment in self.segments.values():
            # Where the kilometrage jumps at a point, it has two: each section takes the one that fits.
            pairs = product(*(sorted(self.kilometres.get(end, ())) for end in segment.ends))
            misfits = [(abs(abs(a - b) - segment.length_km), (a, b)) for a, b in pairs]
            segment.kilometres = min(misfits)[1] if misfits else None

    def locate(self, end: str, km: float | None, point: str | None) -> LinePosition:
        """Return the position of a kilometre or point. `end` is `from` or `to`, for the messages."""
        near = None if point is None else loose_id(point)
        segments = [segment for segment in self.segments.values() if near is None or near in segment.ends]
        if not segments:
            raise RestrictionError(
                "unknown-point", f"No section of line {self.name!r} ends at {point!r}. Correct {end}_point."
            )
        if near is not None and (km is None or km in self.kilometres.get(near, ())):
            return LinePosition(near)
        assert km is not None
        positions = sorted({position for segment in segments for position in self._positions(segment, km)})
        if not positions:
            where = f"Line {self.name!r}" + (f" next to {point}" if point else "")
            raise RestrictionError(
                "unknown-kilometre",
                f"{where} has no km {km:.3f}. Its kilometres are: {_describe_ranges(segments)}. "
                f"Correct {end}_km, or give {end}_point alone.",
            )
        if len(positions) > 1:
            raise RestrictionError(
                "ambiguous-kilometre",
                f"Line {self.name!r} has km {km:.3f} more than once: {format_list(map(str, positions))}. "
                f"Add {end}_point, with a point that is next to only one of them.",
            )
        return positions[0]

    def _positions(self, segment: LineSegment, km: float) -> Iterator[LinePosition]:
        yield from (LinePosition(end) for end in segment.ends if km in self.kilometres.get(end, ()))
        if segment.kilometres and min(segment.kilometres) < km < max(segment.kilometres):
            first, second = segment.kilometres
            if not any(km in self.kilometres[end] for end in segment.ends):
                yield LinePosition(*segment.ends, (km - first) / (second - first))


def _kilometres(copy: WorkingCopy, line: str, days: Period) -> Mapping[str, set[float]]:
    found: dict[str, set[float]] = defaultdict(set)
    points = (part for key in copy.stored if key.kind is Kind.OPERATIONAL_POINT for part in copy[key])
    for point in (point for point in points if applies_in(point, days)):
        for entry in point.entries:
            on_line = entry.tag == "OPRailwayLocation" and loose_id(entry.attribute("NationalIdentNum") or "")
            if on_line == loose_id(line) and (km := read_number(entry.attribute("Kilometer"))) is not None:
                found[loose_id(point.identity()[0])].add(km)
    return dict(found)


def _describe_ranges(segments: Sequence[LineSegment]) -> str:
    ranges: list[list[float]] = []
    for low, high in sorted(sorted(segment.kilometres) for segment in segments if segment.kilometres):
        if ranges and low <= ranges[-1][1]:
            ranges[-1][1] = max(ranges[-1][1], high)
        else:
            ranges.append([low, high])
    return format_list(f"{low:.3f} to {high:.3f}" for low, high in ranges)
