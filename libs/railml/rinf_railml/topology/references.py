"""Net references for places on micro-level elements, and the kilometre posts that they are measured from."""

from collections.abc import Iterable, Iterator
from math import floor

from rinf_contracts.topology.references import (
    ApplicationDirection,
    AreaReference,
    Extent,
    LinearReference,
    LineCoordinate,
    NetReference,
    Place,
    PointReference,
)
from rinf_railml.topology.locations import Locator, Spot
from rinf_topology.network import Stretch, TrackNetwork

_DIRECTIONS: dict[bool | None, ApplicationDirection | None] = {True: "normal", False: "reverse", None: None}


def post_id(system: str, km: int) -> str:
    return f"{system}-km-{km}"


def merged(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Join the stretches that continue one another on one element."""
    result: list[Stretch] = []
    for each in stretches:
        last = result[-1] if result else None
        continues = last and (last.element, last.end) == (each.element, each.start)
        if last and continues and (last.end - last.start) * (each.end - each.start) >= 0:
            result[-1] = last._replace(end=each.end)
        else:
            result.append(each)
    return result


class References:
    def __init__(self, locator: Locator, network: TrackNetwork) -> None:
        self._locator, self._network = locator, network
        self.posts: set[tuple[str, int]] = set()
        """The system and kilometre of each post that a reference has named."""

    def is_published(self, element: str) -> bool:
        return element in self._network.elements and self._locator.elements[element].is_micro

    def points(self, spots: Iterable[Spot], *, with_kilometres: bool = True) -> list[PointReference]:
        return [
            PointReference(
                element=element,
                offset_m=self._offset(element, offset),
                direction=_DIRECTIONS[forward],
                line_coordinates=self._line_coordinates(element, offset) if with_kilometres else (),
            )
            for element, offset, forward in dict.fromkeys(spots)
            if self.is_published(element)
        ]

    def along(self, stretches: Iterable[Stretch]) -> list[NetReference]:
        """Return a linear reference for each unbroken way, and a point reference for a stretch of no length."""
        return [
            self.points([Spot(way[0].element, way[0].start)])[0]
            if len(way) == 1 and way[0].start == way[0].end
            else LinearReference(
                elements=tuple(each.element for each in way),
                start=self._place(way[0].element, way[0].start),
                end=self._place(way[-1].element, way[-1].end),
            )
            for way in self._ways(stretches)
        ]

    def area(self, stretches: Iterable[Stretch]) -> list[AreaReference]:
        extents = tuple(
            Extent(elements=(id,), start=self._place(id, start), end=self._place(id, end))
            for id, start, end in merged(stretches)
            if start != end and self.is_published(id)
        )
        return [AreaReference(includes=extents)] if extents else []

    def _ways(self, stretches: Iterable[Stretch]) -> Iterator[list[Stretch]]:
        way: list[Stretch] = []
        for each in merged(each for each in stretches if self.is_published(each.element)):
            if way and not self._continues(way[-1], each):
                yield way
                way = []
            way.append(each)
        if way:
            yield way

    def _continues(self, before: Stretch, after: Stretch) -> bool:
        if before.element == after.element or before.start == before.end or after.start == after.end:
            return False
        (one, other), is_exact = self._network.resolve(Extent(elements=(before.element, after.element)))
        return is_exact and (one.end, other.start) == (before.end, after.start)

    def _place(self, element: str, offset: float) -> Place:
        coordinates = self._line_coordinates(element, offset)
        return Place(element=element, offset_m=self._offset(element, offset), line_coordinates=coordinates)

    def _offset(self, element: str, offset: float) -> float | None:
        return offset if self._locator.elements[element].is_measured else None

    def _line_coordinates(self, element: str, offset: float) -> tuple[LineCoordinate, ...]:
        if (measure := self._locator.measure_at(element, offset)) is None:
            return ()
        system, km = measure[0], floor(measure[1] / 1000)
        self.posts.add((system, km))
        return (LineCoordinate(post_id(system, km), round(measure[1] - km * 1000, 3)),)
