"""The linear elements and relations of a group of datasets on one day."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from math import inf

from rinf_contracts.topology.readings import is_iri
from rinf_contracts.topology.references import Extent, Place
from rinf_query.planning.network.placements import Location, Spot, Way
from rinf_query.planning.network.tracks.topology import DatasetTopology
from rinf_topology.elements import End, LinearElement, NetRelation
from rinf_topology.network import Stretch, TrackNetwork

TOLERANCE_M = 1.0
"""An offset this near an element's end is at the end. Files round lengths and offsets differently."""

Course = tuple[Stretch, ...]


class Layout:
    """Its elements have keys of their own, since two datasets may use one ID."""

    def __init__(self, topologies: Sequence[DatasetTopology], day: date) -> None:
        self.topologies, self.day = topologies, day
        self._ids = {each.name: each.ids for each in topologies}
        described: dict[str, LinearElement] = {}
        for topology in topologies:
            for element in topology.elements:
                key = self.key(topology.name, element.id)
                if key not in described or element.valid.covers(day):
                    described[key] = element if key == element.id else element._replace(id=key)
        self._measure(described)
        self.lengths = {key: each.length_m or 0.0 for key, each in described.items()}
        self.open = {key: None for key, each in described.items() if each.valid.covers(day)}
        """The elements that are valid on the day, in order."""
        relations = [self._keyed(each.name, relation) for each in topologies for relation in each.relations]
        self.network = TrackNetwork(described.values(), relations)
        """With the elements and relations of all days, so that one that has lapsed is not taken for missing data."""
        self.relations: dict[End, list[NetRelation]] = defaultdict(list)
        for relation in relations:
            self.relations[relation.a].append(relation)
            self.relations[relation.b].append(relation)
        self.moves = self._moves([each for each in relations if each.valid.covers(day)])

    def key(self, dataset: str, id: str) -> str:
        """Return the key of the element that a dataset means by an ID: its own, or else another's with that IRI."""
        if len(self._ids) == 1:
            return id
        if id not in self._ids[dataset] and is_iri(id):
            dataset = next((name for name, ids in self._ids.items() if id in ids), dataset)
        return f"{dataset} {id}"

    def name(self, key: str) -> tuple[str, str]:
        """Return the dataset and the ID of an element."""
        if len(self._ids) == 1:
            return self.topologies[0].name, key
        dataset, _, id = key.partition(" ")
        return dataset, id

    def courses(self, dataset: str, location: Location) -> list[Course] | None:
        """Return where each way runs, or None if one names an unknown element or two that do not meet."""
        found = [self._course(dataset, way) for way in location.ways]
        return [each for each in found if each] if all(found) else None

    def stretches(self, dataset: str, location: Location) -> list[Stretch]:
        """Return what is known of the location's ways. Where two elements do not meet, they count whole."""
        if (courses := self.courses(dataset, location)) is not None:
            return [stretch for course in courses for stretch in course]
        resolved = (self.network.resolve(self._extent(dataset, way)) for way in location.ways)
        return [
            self._snapped(each) for way in resolved for each in way.stretches if each.element in self.lengths
        ]

    def spots(self, dataset: str, location: Location) -> list[Spot]:
        keyed = ((self.key(dataset, id), offset) for id, offset in location.spots)
        return [Spot(key, self.snap(key, offset)) for key, offset in keyed if key in self.lengths]

    def snap(self, element: str, offset: float) -> float:
        length = self.lengths[element]
        tolerance = min(TOLERANCE_M, length / 2)
        return 0.0 if offset < tolerance else length if offset >= length - tolerance else round(offset, 3)

    def end_at(self, spot: Spot) -> End | None:
        """Return the end of an element at which the spot lies, if it does."""
        return End(spot.element, spot.offset == 0) if spot.offset in (0, self.lengths[spot.element]) else None

    def ends_of(self, elements: Iterable[str]) -> list[End]:
        return [End(element, at_origin) for element in elements for at_origin in (True, False)]

    def _course(self, dataset: str, way: Way) -> Course | None:
        ids, start, end = way
        if (
            len(ids) == 1 and start and end and start[0] == ids[0] == end[0]
        ):  # Most are, and need no resolving.
            key = self.key(dataset, ids[0])
            if key in self.lengths and start[1] is not None and end[1] is not None:
                return (Stretch(key, self.snap(key, start[1]), self.snap(key, end[1])),)
        stretches, is_exact = self.network.resolve(self._extent(dataset, way))
        return tuple(map(self._snapped, stretches)) if is_exact else None

    def _snapped(self, stretch: Stretch) -> Stretch:
        element, start, end = stretch
        return Stretch(element, self.snap(element, start), self.snap(element, end))

    def _extent(self, dataset: str, way: Way) -> Extent:
        start, end = (
            Place(element=self.key(dataset, place[0]), offset_m=place[1]) if place else None
            for place in (way.start, way.end)
        )
        return Extent(tuple([self.key(dataset, id) for id in way.elements]), start, end)

    def _keyed(self, dataset: str, relation: NetRelation) -> NetRelation:
        if len(self._ids) == 1:
            return relation
        a, b = (End(self.key(dataset, end.element), end.at_origin) for end in (relation.a, relation.b))
        return relation._replace(a=a, b=b)

    def _moves(self, relations: Sequence[NetRelation]) -> dict[End, list[End]]:
        """Return the ends by which a train may enter after leaving by each. Of two that disagree, `None` holds."""
        barred = {frozenset((each.a, each.b)) for each in relations if each.navigability == "None"}
        moves: dict[End, list[End]] = {}
        for leaving, entering in sorted({move for each in relations for move in each.moves()}):
            is_open = leaving.element in self.open and entering.element in self.open
            if is_open and leaving != entering and frozenset((leaving, entering)) not in barred:
                moves.setdefault(leaving, []).append(entering)
        return moves

    def _measure(self, described: dict[str, LinearElement]) -> None:
        """Give an element with no length the highest offset on it, or the least length that has two ends."""
        longest = {key: TOLERANCE_M for key, each in described.items() if not 0 < (each.length_m or 0) < inf}
        for topology in self.topologies if longest else ():
            for location in topology.locations():
                ends = (place for way in location.ways for place in (way.start, way.end) if place)
                for id, offset in (*location.spots, *ends):
                    if (key := self.key(topology.name, id)) in longest and described[key].length_m is None:
                        longest[key] = max(longest[key], offset or 0)
        self.unmeasured = {key for key in longest if described[key].length_m is None}
        for key, length in longest.items():
            described[key] = described[key]._replace(length_m=length if key in self.unmeasured else 0.001)
