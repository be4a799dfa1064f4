"""What a dataset holds of the track-level network, and which datasets refer to each other's linear elements."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from functools import cached_property

from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import Period
from rinf_query.planning.network.elements import GraphPoint, GraphSection
from rinf_query.planning.network.placements import Location
from rinf_query.planning.network.stored import GraphLink, Landmark, OtherElement, StoredElement
from rinf_topology.elements import LinearElement, NetRelation


class DatasetTopology:
    """One version of a dataset, on all days. It keeps only the points and sections that refer to linear elements."""

    def __init__(self, name: str, stored: Iterable[StoredElement]) -> None:
        self.name = name
        self.elements: list[LinearElement] = []
        self.relations: list[NetRelation] = []
        self.landmarks: list[Landmark] = []
        self.strays: list[OtherElement] = []
        self.sections: list[GraphSection] = []
        self.points: list[GraphPoint] = []
        """All of them if anything has a place, since a section's tracks also show where its ends lie."""
        for each in stored:
            if isinstance(each, GraphLink):
                if isinstance(each.reading, LinearElement):
                    self.elements.append(each.reading)
                elif each.reading:
                    self.relations.append(each.reading)
            elif isinstance(each, GraphPoint):
                self.points.append(each)
            elif isinstance(each, Landmark):
                self.landmarks.append(each)
            elif isinstance(each, OtherElement):
                self.strays += [each] if each.location else []
            elif any(track.placement for track in each.tracks):
                self.sections.append(each)
        # The order in which they were stored must not decide between equal routes.
        self.elements.sort(key=lambda each: (each.id, each.valid))
        self.sections.sort(key=lambda each: (each.identity, each.valid))
        self.strays.sort(key=lambda each: each.stray or ())
        self.points.sort(key=lambda each: (each.id, each.valid))

    @cached_property
    def is_empty(self) -> bool:
        return not (self.elements or self.relations or any(self.locations()))

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(each.id for each in self.elements)

    @cached_property
    def foreign_ids(self) -> frozenset[str]:
        """The IRIs of linear elements that it refers to and does not describe."""
        named = {end.element for each in self.relations for end in (each.a, each.b)}
        named.update(id for location in self.locations() for id in location.elements())
        return frozenset(filter(is_iri, named - self.ids))

    def locations(self) -> Iterator[Location]:
        for holders in (self.points, self.sections):
            yield from (location for each in holders for location in locations_in(each))
        yield from (each.location for each in self.strays if each.location)

    def epoch(self, day: date) -> int:
        """Return a number that is the same for all days on which the same things are valid."""
        return bisect_right(self._change_days, day)

    def change_days_near(self, points: Iterable[str], elements: Iterable[str]) -> set[date]:
        """Return the days on which a linear element or relation starts or ends, within one relation of the
        elements, of the points or of their sections."""
        by_point, neighbours, periods = self._surroundings
        near = set(elements).union(*(by_point.get(point, ()) for point in points))
        near = near.union(*(neighbours.get(each, ()) for each in near))
        return {day for each in near for period in periods.get(each, ()) for day in change_days(period)}

    @cached_property
    def _surroundings(self) -> tuple[dict[str, set[str]], dict[str, set[str]], dict[str, set[Period]]]:
        by_point, neighbours = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        periods = defaultdict[str, set[Period]](set)
        for element in self.elements:
            periods[element.id].add(element.valid)
        for relation in self.relations:
            for one, other in ((relation.a, relation.b), (relation.b, relation.a)):
                neighbours[one.element].add(other.element)
                periods[one.element].add(relation.valid)
        if all(each == {Period()} for each in periods.values()):
            return {}, {}, {}
        for point in self.points:
            by_point[point.id.strip()].update(*(each.elements() for each in locations_in(point)))
        for section in self.sections:
            for id in (section.start, section.end):
                by_point[id.strip()].update(*(each.elements() for each in locations_in(section)))
        return by_point, neighbours, periods

    @cached_property
    def _change_days(self) -> list[date]:
        holders: list[GraphPoint | GraphSection] = [*self.points, *self.sections]
        periods = {each.valid for each in self.elements} | {each.valid for each in self.relations}
        periods |= {each.valid for each in holders} | {
            track.valid for each in holders for track in each.tracks
        }
        periods |= {each.valid for each in self.strays}
        return sorted({day for period in periods for day in change_days(period)})


def locations_in(holder: GraphPoint | GraphSection) -> Iterator[Location]:
    if isinstance(holder, GraphPoint) and holder.location:
        yield holder.location
    yield from (track.placement.location for track in holder.tracks if track.placement)


def change_days(period: Period) -> Iterator[date]:
    if period.first > date.min:
        yield period.first
    if period.last < date.max:
        yield period.last + timedelta(days=1)


def joined_datasets(topologies: Mapping[str, DatasetTopology]) -> list[tuple[DatasetTopology, ...]]:
    """Group the datasets that refer to each other's linear elements. Most groups have one."""
    groups = {name: frozenset([name]) for name in topologies}
    for name, topology in topologies.items():
        for other in topologies.values() if topology.foreign_ids else ():
            if not topology.foreign_ids.isdisjoint(other.ids):
                merged = groups[name] | groups[other.name]
                groups.update(dict.fromkeys(merged, merged))
    ordered = sorted(map(sorted, set(groups.values())))
    joined = [tuple(topologies[name] for name in names) for names in ordered]
    return [group for group in joined if any(each.elements for each in group)]
