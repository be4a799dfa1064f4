"""Turns a layout into operational points and sections of line, exactly as many points as were asked for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from itertools import accumulate, pairwise

from rinf_cli.sample.equipment import NARROW_GAUGE_BRANCH, Equipment, equip, standards_of
from rinf_cli.sample.geography import LatLon, Place, along_curve, metres_between, to_lat_lon
from rinf_cli.sample.line_plan import LinePlan, PlannedLine
from rinf_cli.sample.names import place_name
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import MAX_SIZE, Crossing, Territory

_MIN_SIZE_FOR_LINKS = 30
_MIN_SIZE_FOR_NARROW_GAUGE = 100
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
class SampleLine:
    id: str
    equipment: Equipment
    link: bool = False


@dataclass(frozen=True, slots=True)
class SamplePoint:
    id: str
    name: str
    type: PointType
    position: LatLon
    changes_gauge: bool = False
    metres_on_lines: list[tuple[SampleLine, int]] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class SampleSection:
    line: SampleLine
    start: SamplePoint
    end: SamplePoint
    start_metre: int
    metres: int


class Network:
    """The operational points and sections of line of one country."""

    def __init__(self, territory: Territory) -> None:
        self.territory = territory
        self.points: list[SamplePoint] = []
        self.sections: list[SampleSection] = []
        self._rng = SeededRandom(territory.seed, territory.code, "network")
        self._layout = layout = LinePlan(territory, self._rng)
        self._cities = set(layout.cities)
        self._degree = Counter(
            town for planned in layout.lines for pair in pairwise(planned.towns) for town in pair
        )
        self._towns = [self._add_town(town) for town in range(len(layout.places))]
        linked = sorted(self._cities) if territory.size >= _MIN_SIZE_FOR_LINKS else []
        stops = self._distribute_stops(territory.size - len(self.points) - len(linked))
        for number, (planned, equipment) in enumerate(self._equipped_lines(), start=101):
            self._add_line(
                SampleLine(f"{territory.code}-{number}", equipment), self._points_on(planned, stops)
            )
        for number, city in enumerate(linked, start=1):
            self._link_freight_terminal(city, f"{territory.code}-L{number}")

    def _add_town(self, town: int) -> SamplePoint:
        if crossing := self._layout.crossings.get(town):
            return self._add_border_point(crossing)
        if town in self._cities:
            kind = PointType.PASSENGER_TERMINAL
        elif self._degree[town] > 2 and self._rng.happens(0.3):
            kind = PointType.JUNCTION
        else:
            kind = PointType.STATION
        return self._add_point(kind, self._layout.places[town])

    def _add_border_point(self, crossing: Crossing) -> SamplePoint:
        name = place_name(MAX_SIZE + crossing.number, seed=self.territory.seed, accents="aeiou")
        point = SamplePoint(
            f"EU{90_000 + crossing.number}",  # Real border points are numbered from EU00001.
            f"{name} Border",
            PointType.BORDER_POINT,
            to_lat_lon(crossing.place),
            crossing.changes_gauge,
        )
        self.points.append(point)
        return point

    def _add_point(self, kind: PointType, place: Place, name: str | None = None) -> SamplePoint:
        territory, count = self.territory, len(self.points)
        name = name or place_name(
            territory.first_name + count, seed=territory.seed, accents=standards_of(territory).accents
        )
        point = SamplePoint(f"{territory.code}{count + 1:05}", name, kind, to_lat_lon(place))
        self.points.append(point)
        return point

    def _distribute_stops(self, stops: int) -> Iterator[int]:
        """Yield the number of stops between each town and the next, in proportion to their distance."""
        places = self._layout.places
        reach = list(
            accumulate(
                round(1000 * abs(places[end] - places[start]))
                for planned in self._layout.lines
                for start, end in pairwise(planned.towns)
            )
        )
        return (stops * far // reach[-1] - stops * near // reach[-1] for near, far in pairwise([0, *reach]))

    def _equipped_lines(self) -> Iterator[tuple[PlannedLine, Equipment]]:
        dead_ends = 0
        for planned in self._layout.lines:
            equipment = equip(self.territory, self._rng, main=planned.main)
            # Only a dead end may be narrow: anywhere else it would cut other lines off.
            if self.territory.size >= _MIN_SIZE_FOR_NARROW_GAUGE and self._is_dead_end(planned):
                dead_ends += 1
                if dead_ends % _DEAD_ENDS_PER_NARROW_GAUGE == 1:
                    equipment = NARROW_GAUGE_BRANCH
            yield planned, equipment

    def _is_dead_end(self, planned: PlannedLine) -> bool:
        *between, last = (self._degree[town] for town in planned.towns[1:])
        return not planned.main and last == 1 and all(degree == 2 for degree in between)

    def _points_on(self, planned: PlannedLine, stops: Iterator[int]) -> list[SamplePoint]:
        places = [self._layout.places[town] for town in planned.towns]
        guides = [self._extrapolate(places[1], places[0]), *places, self._extrapolate(places[-2], places[-1])]
        points = [self._towns[planned.towns[0]]]
        for index, town in enumerate(planned.towns[1:]):
            before, start, end, after = guides[index : index + 4]
            count = next(stops)
            for stop in range(1, count + 1):
                share = (stop + self._rng.between(-0.25, 0.25)) / (count + 1)
                place = along_curve(before, start, end, after, share)
                points.append(self._add_point(self._rng.pick(_WAYSIDE_TYPES), place))
            points.append(self._towns[town])
        return points

    def _extrapolate(self, inner: Place, end: Place) -> Place:
        """Extrapolate a line past its end, a little aside, so that its last stretch curves too."""
        return end + (end - inner) * complex(1, self._rng.between(-0.9, 0.9))

    def _link_freight_terminal(self, city: int, line_id: str) -> None:
        station = self._towns[city]
        offset = complex(self._rng.between(0.5, 0.9), self._rng.between(-0.8, 0.8))
        terminal = self._add_point(
            PointType.FREIGHT_TERMINAL, self._layout.places[city] + offset, f"{station.name} Freight"
        )
        main_line, _ = station.metres_on_lines[0]
        self._add_line(SampleLine(line_id, main_line.equipment, link=True), [station, terminal])

    def _add_line(self, line: SampleLine, points: list[SamplePoint]) -> None:
        metre = 0
        points[0].metres_on_lines.append((line, metre))
        for start, end in pairwise(points):
            winding = self._rng.between(1.01, 1.04 if line.equipment.main else 1.12)
            metres = round(metres_between(start.position, end.position) * winding) + 10
            self.sections.append(SampleSection(line, start, end, metre, metres))
            metre += metres
            end.metres_on_lines.append((line, metre))
