"""Decides where one country's lines run: main lines between cities first, then branches to every town.

Towns stand on a jittered hexagonal grid and lines join only neighbours on it, so lines meet at towns rather than
cross in open country.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import sqrt

from rinf_cli.sample.geography import Place
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import Crossing, Territory

_POINTS_PER_TOWN = 5.5
_LOOPS_PER_POINT = 0.07  # Each loop is one more section of line than a tree has.
_KILOMETRES_BETWEEN_CITIES = 95


@dataclass(frozen=True)
class PlannedLine:
    """The towns that one line passes, in order."""

    towns: list[int]
    main: bool


class LinePlan:
    """A connected set of lines. A town is an index into `places`."""

    def __init__(self, territory: Territory, rng: SeededRandom) -> None:
        self._territory = territory
        self._rng = rng
        towns = territory.size / _POINTS_PER_TOWN
        self._rows = max(2, round(sqrt(towns * territory.height / territory.width)))
        self._columns = max(2, round(towns / self._rows))
        self._grid = range(self._rows * self._columns)
        self._joined: set[tuple[int, int]] = set()
        self._served: set[int] = set()
        self.places = [self._place(town) for town in self._grid]
        self.lines: list[PlannedLine] = []
        self.cities: list[int] = []
        self.crossings: dict[int, Crossing] = {}
        self._join_cities()
        self._reach_borders()
        self._straighten_main_lines()
        self._grow_branches()
        self._close_loops()

    def _place(self, town: int) -> Place:
        row, column = divmod(town, self._columns)
        east = (column + 0.3 + 0.4 * (row % 2) + self._rng.between(-0.22, 0.22)) / self._columns
        north = (row + 0.5 + self._rng.between(-0.3, 0.3)) / self._rows
        return self._territory.corner + complex(east * self._territory.width, north * self._territory.height)

    def _neighbours(self, town: int) -> list[int]:
        row, column = divmod(town, self._columns)
        aside = 1 if row % 2 else -1
        return [
            (row + up) * self._columns + column + right
            for up, right in ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, aside), (1, aside))
            if 0 <= row + up < self._rows and 0 <= column + right < self._columns
        ]

    def _join_cities(self) -> None:
        across = max(2, min(self._columns // 2, round(self._territory.width / _KILOMETRES_BETWEEN_CITIES)))
        up = max(1, min(self._rows // 2, round(self._territory.height / _KILOMETRES_BETWEEN_CITIES)))
        for index in range(across * up):
            row = int((index // across + self._rng.between(0.15, 0.85)) * self._rows / up)
            column = int((index % across + self._rng.between(0.15, 0.85)) * self._columns / across)
            city = row * self._columns + column
            self.cities.append(city)
            self._served.add(city)
            earlier = [index - 1] if index % across else []
            if index >= across and (not earlier or self._rng.happens(0.7)):
                earlier.append(index - across)
            for other in earlier:
                self._add_main_line(self._path(self.cities[other], city))

    def _reach_borders(self) -> None:
        for crossing in self._territory.crossings:
            last_town = self._nearest(list(self._grid), crossing.place)
            border = len(self.places)
            self.places.append(crossing.place)
            self.crossings[border] = crossing
            self._add_main_line([*self._path(self._nearest(self.cities, crossing.place), last_town), border])

    def _nearest(self, towns: list[int], place: Place) -> int:
        return min(towns, key=lambda town: abs(self.places[town] - place))

    def _path(self, start: int, end: int) -> list[int]:
        """Return a path of towns that keeps as near to the straight line as the grid allows."""
        path = [start]
        steps = self._steps(start, end)
        for step in range(1, steps + 1):
            closer = [town for town in self._neighbours(path[-1]) if self._steps(town, end) == steps - step]
            ideal = self.places[start] + (self.places[end] - self.places[start]) * (step / steps)
            path.append(self._nearest(closer, ideal))
        return path

    def _steps(self, start: int, end: int) -> int:
        start_row, start_column = divmod(start, self._columns)
        end_row, end_column = divmod(end, self._columns)
        up = end_row - start_row
        across = (end_column - end_row // 2) - (start_column - start_row // 2)
        return max(abs(up), abs(across), abs(up + across))

    def _add_main_line(self, path: list[int]) -> None:
        """Lay only the stretches that no earlier line covers."""
        stretch = path[:1]
        for start, end in pairwise(path):
            if (start, end) in self._joined:
                self._add_line(stretch, main=True)
                stretch = []
            stretch.append(end)
        self._add_line(stretch, main=True)

    def _add_line(self, towns: list[int], *, main: bool) -> None:
        if len(towns) > 1:
            self.lines.append(PlannedLine(towns, main))
            self._served.update(towns)
            self._joined.update(pairwise(towns), pairwise(reversed(towns)))

    def _straighten_main_lines(self) -> None:
        for planned in self.lines:
            for before, town, after in zip(planned.towns, planned.towns[1:], planned.towns[2:], strict=False):
                middle = (self.places[before] + self.places[after]) / 2
                self.places[town] += (middle - self.places[town]) * 0.45

    def _lacks_loops(self) -> bool:
        loops = len(self._joined) // 2 - len(self._served) + 1
        wanted = int(self._territory.size * _LOOPS_PER_POINT)
        return loops < wanted * len(self._served) // len(self.places)

    def _grow_branches(self) -> None:
        while len(self._served) < len(self.places):
            for town in self._rng.shuffled(town for town in self._grid if town in self._served):
                if free := [other for other in self._neighbours(town) if other not in self._served]:
                    self._add_line(self._extend_branch([town, self._rng.pick(free)]), main=False)

    def _extend_branch(self, towns: list[int]) -> list[int]:
        """Extend a branch line roughly straight, to a terminus or into another line."""
        for _ in range(self._rng.integer(1, 5)):
            ahead = 2 * self.places[towns[-1]] - self.places[towns[-2]]
            behind = {*towns, *self._neighbours(towns[-2])}
            onward = [town for town in self._neighbours(towns[-1]) if town not in behind]
            if not onward:
                break
            town = self._nearest(onward, ahead)
            if town in self._served:
                return [*towns, town] if self._lacks_loops() else towns
            towns.append(town)
        return towns

    def _close_loops(self) -> None:
        for town in self._rng.shuffled(self._grid):
            if not self._lacks_loops():
                return
            if apart := [other for other in self._neighbours(town) if (town, other) not in self._joined]:
                self._add_line([town, self._rng.pick(apart)], main=False)
