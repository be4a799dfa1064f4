"""Turns a layout into operational points and sections of line, exactly as many points as were asked for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from itertools import accumulate, pairwise

from rinf_cli.sample.chance import Chance
from rinf_cli.sample.equipment import NARROW_GAUGE_BRANCH, Equipment, equip, practice_of
from rinf_cli.sample.geography import Place, Position, along_curve, metres_between, on_globe
from rinf_cli.sample.layout import Course, Layout
from rinf_cli.sample.names import place_name
from rinf_cli.sample.territories import MAX_SIZE, Crossing, Territory

_LEAST_SIZE_FOR_LINKS = 30
_LEAST_SIZE_FOR_NARROW_GAUGE = 100
_DEAD_ENDS_PER_NARROW_GAUGE = 10


class PointType(Enum):
    STATION = "10"
    SMALL_STATION = "20"
    PASSENGER_TERMINAL = "30"
    FREIGHT_TERMINAL = "40"
    PASSENGER_STOP = "70"
    JUNCTION = "80"
    BORDER_POINT = "90"


_WAYSIDE_TYPES = (PointType.PASSENGER_STOP, PointType.PASSENGER_STOP, PointType.SMALL_STATION)


@dataclass(frozen=True, slots=True)
class Line:
    id: str
    equipment: Equipment
    link: bool = False


@dataclass(frozen=True, slots=True)
class OperationalPoint:
    id: str
    name: str
    type: PointType
    position: Position
    changes_gauge: bool = False
    metres_on_lines: list[tuple[Line, int]] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class SectionOfLine:
    line: Line
    start: OperationalPoint
    end: OperationalPoint
    start_metre: int
    metres: int


class Network:
    """The operational points and sections of line of one country."""

    def __init__(self, territory: Territory) -> None:
        self.territory = territory
        self.points: list[OperationalPoint] = []
        self.sections: list[SectionOfLine] = []
        self._chance = Chance(territory.seed, territory.code, "network")
        self._layout = layout = Layout(territory, self._chance)
        self._cities = set(layout.cities)
        self._ways_out = Counter(
            town for course in layout.courses for pair in pairwise(course.towns) for town in pair
        )
        self._towns = [self._add_town(town) for town in range(len(layout.places))]
        linked = sorted(self._cities) if territory.size >= _LEAST_SIZE_FOR_LINKS else []
        stops = self._share_stops(territory.size - len(self.points) - len(linked))
        for number, (course, equipment) in enumerate(self._equipped_courses(), start=101):
            self._add_line(Line(f"{territory.code}-{number}", equipment), self._points_on(course, stops))
        for number, city in enumerate(linked, start=1):
            self._link_freight_terminal(city, f"{territory.code}-L{number}")

    def _add_town(self, town: int) -> OperationalPoint:
        if crossing := self._layout.crossings.get(town):
            return self._add_border_point(crossing)
        if town in self._cities:
            kind = PointType.PASSENGER_TERMINAL
        elif self._ways_out[town] > 2 and self._chance.happens(0.3):
            kind = PointType.JUNCTION
        else:
            kind = PointType.STATION
        return self._add_point(kind, self._layout.places[town])

    def _add_border_point(self, crossing: Crossing) -> OperationalPoint:
        name = place_name(MAX_SIZE + crossing.number, seed=self.territory.seed, accents="aeiou")
        point = OperationalPoint(
            f"EU{90_000 + crossing.number}",  # Real border points are numbered from EU00001.
            f"{name} Border",
            PointType.BORDER_POINT,
            on_globe(crossing.place),
            crossing.changes_gauge,
        )
        self.points.append(point)
        return point

    def _add_point(self, kind: PointType, place: Place, name: str | None = None) -> OperationalPoint:
        territory, count = self.territory, len(self.points)
        name = name or place_name(
            territory.first_name + count, seed=territory.seed, accents=practice_of(territory).accents
        )
        point = OperationalPoint(f"{territory.code}{count + 1:05}", name, kind, on_globe(place))
        self.points.append(point)
        return point

    def _share_stops(self, stops: int) -> Iterator[int]:
        """How many stops lie between each town and the next, course by course, in proportion to distance."""
        places = self._layout.places
        reach = list(
            accumulate(
                round(1000 * abs(places[end] - places[start]))
                for course in self._layout.courses
                for start, end in pairwise(course.towns)
            )
        )
        return (stops * far // reach[-1] - stops * near // reach[-1] for near, far in pairwise([0, *reach]))

    def _equipped_courses(self) -> Iterator[tuple[Course, Equipment]]:
        dead_ends = 0
        for course in self._layout.courses:
            equipment = equip(self.territory, self._chance, main=course.main)
            # Only a dead end may be narrow: anywhere else it would cut other lines off.
            if self.territory.size >= _LEAST_SIZE_FOR_NARROW_GAUGE and self._is_dead_end(course):
                dead_ends += 1
                if dead_ends % _DEAD_ENDS_PER_NARROW_GAUGE == 1:
                    equipment = NARROW_GAUGE_BRANCH
            yield course, equipment

    def _is_dead_end(self, course: Course) -> bool:
        *between, last = (self._ways_out[town] for town in course.towns[1:])
        return not course.main and last == 1 and all(ways == 2 for ways in between)

    def _points_on(self, course: Course, stops: Iterator[int]) -> list[OperationalPoint]:
        places = [self._layout.places[town] for town in course.towns]
        guides = [self._beyond(places[1], places[0]), *places, self._beyond(places[-2], places[-1])]
        points = [self._towns[course.towns[0]]]
        for index, town in enumerate(course.towns[1:]):
            before, start, end, after = guides[index : index + 4]
            count = next(stops)
            for stop in range(1, count + 1):
                share = (stop + self._chance.between(-0.25, 0.25)) / (count + 1)
                place = along_curve(before, start, end, after, share)
                points.append(self._add_point(self._chance.pick(_WAYSIDE_TYPES), place))
            points.append(self._towns[town])
        return points

    def _beyond(self, inner: Place, end: Place) -> Place:
        """Where the line would go next; a little aside, so that its last stretch curves too."""
        return end + (end - inner) * complex(1, self._chance.between(-0.9, 0.9))

    def _link_freight_terminal(self, city: int, line_id: str) -> None:
        station = self._towns[city]
        offset = complex(self._chance.between(0.5, 0.9), self._chance.between(-0.8, 0.8))
        terminal = self._add_point(
            PointType.FREIGHT_TERMINAL, self._layout.places[city] + offset, f"{station.name} Freight"
        )
        main_line, _ = station.metres_on_lines[0]
        self._add_line(Line(line_id, main_line.equipment, link=True), [station, terminal])

    def _add_line(self, line: Line, points: list[OperationalPoint]) -> None:
        metre = 0
        points[0].metres_on_lines.append((line, metre))
        for start, end in pairwise(points):
            winding = self._chance.between(1.01, 1.04 if line.equipment.main else 1.12)
            metres = round(metres_between(start.position, end.position) * winding) + 10
            self.sections.append(SectionOfLine(line, start, end, metre, metres))
            metre += metres
            end.metres_on_lines.append((line, metre))
