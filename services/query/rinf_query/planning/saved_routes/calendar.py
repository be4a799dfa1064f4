"""The days on which something along a route starts or ends."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

import numpy as np

from rinf_chassis.db.database import Database
from rinf_contracts.values import Period, validity
from rinf_query.planning.network.edges import ranges_of
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.network.tracks.topology import change_days
from rinf_query.planning.successions.points import points_near

_CLOSURES = """
    SELECT first_day, last_day, body->>'speed_kmh' = '0',
        trim(coalesce(span->>'start', span->>'point')), trim(coalesce(span->>'end', span->>'point'))
    FROM speed_restrictions, jsonb_array_elements((body->'spans') || coalesce(body->'point_spans', '[]')) span
    WHERE known_until IS NULL AND last_day >= current_date - 1
        AND (body->>'speed_kmh' = '0' OR first_day >= current_date - 1)
"""

Closures = Mapping[str, Collection[Period]]
"""When a track in or at each point is closed, and from when one is slowed. Only the start of that is news."""


async def fetch_closures(projection: Database) -> Closures:
    closures = defaultdict(list)
    for first, last, is_closure, *ends in await projection.pool.fetch(_CLOSURES):
        for end in ends:
            closures[end].append(Period(first, last if is_closure else date.max))
    return dict(closures)


class Calendar:
    def __init__(self, snapshot: NetworkSnapshot, closures: Closures) -> None:
        self._graph, self._topologies = snapshot.graph, snapshot.topologies
        self._closures: dict[str, list[Period]] = defaultdict(list)
        for id, periods in closures.items():
            for point in points_near(snapshot.graph.lineages.values(), id):
                self._closures[point] += periods
        leaving = np.bincount(self._graph.arcs["tail"], minlength=len(self._graph.nodes))
        self._offsets = np.concatenate([[0], np.cumsum(leaving)])
        self._in_points: dict[str, frozenset[Period]] = {}
        self._in_stops: dict[str, frozenset[Period]] = {}

    def days_near(
        self, points: Collection[str], stops: Iterable[str], elements: Collection[str]
    ) -> set[date]:
        """Return those days for the points and all their sections, since a branch may open a shorter route.

        Every part of a stop counts, and so do the linear elements near the ones given.
        """
        for point in points:
            if point not in self._in_points:
                self._in_points[point] = frozenset(self._of_point(point))
        periods = set(self._of_sections(points)).union(*map(self._in_points.__getitem__, points))
        for stop in stops:
            if stop not in self._in_stops:
                parts = (part for each in self._graph.points.get(stop, ()) for part in each.decode().walk())
                self._in_stops[stop] = frozenset(map(validity, parts))
            periods |= self._in_stops[stop]
        days = {day for period in periods for day in change_days(period)}
        return days.union(*(each.change_days_near(points, elements) for each in self._topologies.values()))

    def _of_point(self, id: str) -> Iterator[Period]:
        yield from self._closures.get(id, ())
        for point in self._graph.points.get(id, ()):
            yield point.valid
            yield from (track.valid for track in point.tracks)

    def _of_sections(self, points: Collection[str]) -> Iterator[Period]:
        graph = self._graph
        ids = [*points, *(id for _, id in graph.twins if id.strip() in points)]
        nodes = np.array([graph.nodes[id] for id in ids if id in graph.nodes], np.intp)
        arcs = ranges_of(self._offsets, nodes)[0]
        firsts, lasts = (graph.arcs[name][arcs].tolist() for name in ("first_day", "last_day"))
        for days in set(zip(firsts, lasts, strict=True)):
            yield Period(*map(date.fromordinal, days))
