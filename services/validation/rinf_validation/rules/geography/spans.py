"""Compares a section's length with the straight line between its ends, and with their kilometres."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import asin, cos, radians, sin, sqrt

from rinf_contracts.values import Position
from rinf_validation.rules.topology.outline import NetworkOutline, PointOutline, SectionOutline

_EARTH_DIAMETER_KM = 12742.0
# A position is anywhere in a station, often rounded, and some managers measure between station limits.
_POSITION_SLACK_KM = 2.0
_POSITION_SLACK_SHARE = 0.1
# Kilometrage jumps where a line was realigned, since the posts beyond are not moved.
_KILOMETRE_SLACK_KM = 2.0
_KILOMETRE_SLACK_SHARE = 0.2


@dataclass(slots=True, eq=False)
class Span:
    """A section of positive length, between one description of each end."""

    section: SectionOutline
    length: float
    start: PointOutline
    end: PointOutline

    def other(self, point: PointOutline) -> PointOutline:
        return self.end if point is self.start else self.start

    def distance(self) -> float | None:
        return distance_between(self.start, self.end)

    def by_kilometres(self) -> float | None:
        return km_between(self.start, self.end, self.section.line, near=self.length)


def spans_of(outline: NetworkOutline) -> Iterator[Span]:
    for section in outline.sections:
        if section.length is not None and section.length > 0 and section.start != section.end:
            for start, end in outline.ends(section):
                yield Span(section, section.length, start, end)


def by_point(spans: Iterable[Span]) -> dict[PointOutline, list[Span]]:
    found: dict[PointOutline, list[Span]] = defaultdict(list)
    for span in spans:
        found[span.start].append(span)
        found[span.end].append(span)
    return found


def great_circle_km(start: Position, end: Position) -> float:
    north = sin(radians(end.latitude - start.latitude) / 2)
    east = sin(radians(end.longitude - start.longitude) / 2)
    narrowing = cos(radians(start.latitude)) * cos(radians(end.latitude))
    return _EARTH_DIAMETER_KM * asin(min(1.0, sqrt(north * north + narrowing * east * east)))


def distance_between(start: PointOutline, end: PointOutline) -> float | None:
    return great_circle_km(start.position, end.position) if start.position and end.position else None


def km_between(start: PointOutline, end: PointOutline, line: str, *, near: float) -> float | None:
    """Return the kilometre difference closest to `near`: a point has several where the count restarts."""
    ends = end.kilometres_on(line)
    differences = [abs(first - second) for first in start.kilometres_on(line) for second in ends]
    return min(differences, key=lambda difference: abs(difference - near), default=None)


def can_span(length: float, distance: float) -> bool:
    return distance <= length * (1 + _POSITION_SLACK_SHARE) + _POSITION_SLACK_KM


def matches_km(length: float, by_kilometres: float) -> bool:
    return abs(length - by_kilometres) <= max(_KILOMETRE_SLACK_KM, length * _KILOMETRE_SLACK_SHARE)
