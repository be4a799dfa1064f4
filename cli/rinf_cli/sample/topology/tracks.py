"""Collects linear elements, and derives the net relations and switches from where their ends meet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, count
from math import cos, radians
from typing import NamedTuple

import msgspec

from rinf_cli.sample.geography import LatLon
from rinf_contracts.json_format import model
from rinf_contracts.network import Kind
from rinf_contracts.topology.references import ApplicationDirection, LinearReference, Place, PointReference
from rinf_topology.geometry import METRES_PER_DEGREE, length_of


class Joint(NamedTuple):
    """A place in an operational point at which linear elements end."""

    point: str
    position: LatLon


class Rail(NamedTuple):
    """A linear element that has been laid."""

    id: str
    metres: float

    def at(self, metres: float, direction: ApplicationDirection | None = None) -> PointReference:
        return PointReference(self.id, self._within(metres), direction)

    def between(self, start: float, end: float) -> LinearReference:
        return LinearReference(
            (self.id,), Place(self.id, self._within(start)), Place(self.id, self._within(end))
        )

    def whole(self) -> LinearReference:
        return self.between(0, self.metres)

    def _within(self, metres: float) -> float:
        return round(min(max(metres, 0), self.metres), 1)


class _RailEnd(NamedTuple):
    rail: Rail
    at_origin: bool
    side: int
    """1 or -1: the way along the point's axis in which the element leaves the joint."""


def moved(position: LatLon, metres: complex) -> LatLon:
    """Return the position that lies so many metres east and north."""
    east = metres.real / METRES_PER_DEGREE / cos(radians(position.latitude))
    north = metres.imag / METRES_PER_DEGREE
    return LatLon(round(position.latitude + north, 6), round(position.longitude + east, 6))


def offset_of(position: LatLon, origin: LatLon) -> complex:
    """Return the metres east and north from `origin`."""
    east = (position.longitude - origin.longitude) * cos(radians(origin.latitude))
    return complex(east, position.latitude - origin.latitude) * METRES_PER_DEGREE


class TrackPlan:
    def __init__(self) -> None:
        self.encoded: dict[Kind, list[bytes]] = defaultdict(list)
        """The JSON of the elements of each kind."""
        self._ends: dict[Joint, list[_RailEnd]] = defaultdict(list)

    def add(self, kind: Kind, element: model.Described) -> None:
        self.encoded[kind].append(msgspec.json.encode(element))

    def lay(
        self, id: str, start: Joint, end: Joint, sides: tuple[int, int], by: Sequence[LatLon] = ()
    ) -> Rail:
        course = tuple((each.longitude, each.latitude) for each in (start.position, *by, end.position))
        rail = Rail(id, round(length_of(course), 1))
        geometry = f"LINESTRING({', '.join(f'{east} {north}' for east, north in course)})"
        self.add(Kind.LINEAR_ELEMENT, model.LinearElement(id=id, length_m=rail.metres, geometry=geometry))
        self._ends[start].append(_RailEnd(rail, True, sides[0]))
        self._ends[end].append(_RailEnd(rail, False, sides[1]))
        return rail

    def join_ends(self) -> None:
        """Relate all ends that meet. A train passes between two that leave their joint on opposite sides."""
        relations, switches = _numbers(), _numbers()
        for joint, ends in self._ends.items():
            for a, b in combinations(ends, 2):
                relation = model.NetRelation(
                    id=f"{joint.point}-r{next(relations[joint.point])}",
                    element_a=a.rail.id,
                    at_origin_of_a=a.at_origin,
                    element_b=b.rail.id,
                    at_origin_of_b=b.at_origin,
                    navigability="None" if a.side == b.side else "Both",
                )
                self.add(Kind.NET_RELATION, relation)
            if len(ends) > 2:
                toe = min(ends, key=lambda end: sum(end.side == other.side for other in ends))
                number = next(switches[joint.point])
                place = toe.rail.at(0 if toe.at_origin else toe.rail.metres)
                switch = model.Installation(
                    id=f"{joint.point}-s{number}", name=str(number), references=[place]
                )
                self.add(Kind.SWITCH, switch)


def _numbers() -> dict[str, Iterator[int]]:
    return defaultdict(lambda: count(1))
