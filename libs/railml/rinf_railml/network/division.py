"""Decides which piece of the topology belongs to which operational point. The rest is open line."""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush

from rinf_railml.network.points import Point
from rinf_railml.node import Node
from rinf_railml.topology.locations import Locator
from rinf_topology.network import Stretch, TrackNetwork
from rinf_topology.pieces import PieceGraph, Step

NEAR_M = 1500
"""How far along the track a siding, loop or platform may be from the point that it is given to."""


def platform_edges(locator: Locator) -> list[Node]:
    """In railML 3.1, an edge is a `platform` that owns no edges."""
    document = locator.document
    parents = {id for node in document.all("platformEdge") for id in node.refs("belongsToPlatform")}
    parents |= {node.base.id for node in document.all("platform") if node.base}
    platforms = [
        n for n in document.all("platform") if n.id not in parents and not n.refs("ownsPlatformEdge")
    ]
    return [*platforms, *document.all("platformEdge")]


class Division:
    def __init__(self, locator: Locator, network: TrackNetwork, points: list[Point]) -> None:
        self.locator = locator
        parents = {node.base for node in locator.document.every("track")}
        nodes = sorted(
            locator.document.all("track"),
            key=lambda node: (node in parents, -locator.document.period(node).last.toordinal()),
        )
        courses = {node: [span.stretch for span in locator.spans(node) if span.is_exact] for node in nodes}
        platforms = [span.stretch for node in platform_edges(locator) for span in locator.spans(node)]
        spots = {
            point: [Stretch(id, at, at) for id, at, _ in point.spots] for point in points if not point.area
        }
        extents = [
            *courses.values(),
            platforms,
            *spots.values(),
            *(each.area + each.owned for each in points),
        ]
        self.graph = PieceGraph(network, (stretch for extent in extents for stretch in extent))
        self.courses = {node: self.steps(stretches) for node, stretches in courses.items()}
        self.track_at: dict[int, tuple[Node, bool]] = {}
        """For a piece: its track, the newest of several, and whether that runs away from the element's origin."""
        for node, steps in self.courses.items():
            for piece, forward in steps:
                self.track_at.setdefault(piece, (node, forward))
        self.owners: dict[int, Point] = {}
        for point in sorted(points, key=lambda point: sum(each.high - each.low for each in point.area)):
            self._give(point, (piece for piece, _ in self.steps(point.area)))
        for point, own in spots.items():
            self._give(point, (piece for piece, _ in self.steps(own) if not self.graph.length(piece)))
        for point in points:
            self._give(point, (piece for piece, _ in self.steps(point.owned)))
        at_platforms = {piece for piece, _ in self.steps(platforms)}
        self.give_to_nearest(lambda piece, point: piece in at_platforms or self._is_beside_line(piece, point))

    def steps(self, stretches: Iterable[Stretch]) -> list[Step]:
        steps = [step for stretch in stretches for step in self.graph.steps(stretch)]
        self.locator.document.spend(len(steps))
        return steps

    def track_type(self, piece: int) -> str | None:
        return self.track_at[piece][0].get("type") if piece in self.track_at else None

    def is_siding(self, piece: int) -> bool:
        return self.track_type(piece) in ("sidingTrack", "siding")

    def is_micro(self, piece: int) -> bool:
        return self.locator.elements[self.graph.pieces[piece].element].is_micro

    def give_to_nearest(self, accepts: Callable[[int, Point], bool]) -> None:
        """Give each accepted piece that lies near a point to the nearest one. A siding need only start near it."""
        points = list(dict.fromkeys(self.owners.values()))
        numbers = {point: number for number, point in enumerate(points)}
        queue = [(0.0, numbers[point], piece) for piece, point in self.owners.items()]
        heapify(queue)
        seen: set[int] = set()
        while queue:
            distance, number, piece = heappop(queue)
            if piece in seen:
                continue
            seen.add(piece)
            if piece not in self.owners:
                distance += 0 if self.is_siding(piece) else self.graph.length(piece)
                if distance > NEAR_M:
                    continue
                if self.is_micro(piece) and accepts(piece, points[number]):
                    self.owners[piece] = points[number]
            for other in self.graph.touching(piece):
                if other not in self.owners:
                    heappush(queue, (distance, number, other))

    def _is_beside_line(self, piece: int, point: Point) -> bool:
        is_loop = self.track_type(piece) in ("secondaryTrack", "stationTrack") and not point.area
        return is_loop or self.is_siding(piece)

    def _give(self, point: Point, pieces: Iterable[int]) -> None:
        for piece in pieces:
            self.owners.setdefault(piece, point)
