"""The net elements: their level, length, kilometres and course."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from rinf_contracts.catalogue.geometry import Path
from rinf_railml.document import Document
from rinf_railml.node import Node
from rinf_railml.topology.coordinates import gml_path, position_of
from rinf_topology.geometry import length_of

_METRES_PER_UNIT = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1609.344),
}
_NOMINAL_LENGTH_M = 1000.0

Measure = tuple[str, float]
"""The ID of a linear positioning system, and metres in it."""


@dataclass(slots=True, eq=False)
class NetElement:
    node: Node
    parts: list[str]
    """The elements of a finer level that it consists of. Objects are placed only on those that have none."""
    is_micro: bool
    length_m: float = _NOMINAL_LENGTH_M
    is_measured: bool = False
    """If not, `length_m` only scales intrinsic coordinates, and is never published."""
    is_node: bool = False
    """It has one intrinsic coordinate, and so no extent at its level: a station, not a line."""
    marks: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    """For each positioning system: intrinsic coordinates in order, with their measures."""
    course: Path = ()

    def fraction_at(self, measure: Measure) -> float | None:
        """Return the intrinsic coordinate of a measure, or None if that is not on the element."""
        system, metres = measure
        for (start, first), (end, last) in pairwise(self.marks.get(system, ())):
            if start < end and first != last and min(first, last) - 0.01 <= metres <= max(first, last) + 0.01:
                return min(max(start + (end - start) * (metres - first) / (last - first), start), end)
        return None

    def measure_at(self, fraction: float, system: str | None = None) -> Measure | None:
        for id in [system] if system else self.marks:
            for (start, first), (end, last) in pairwise(self.marks.get(id, ())):
                if start <= fraction <= end and start < end:
                    return id, round(first + (last - first) * (fraction - start) / (end - start), 3)
        return None

    def measures(self, system: str) -> list[float]:
        return [metres for _, metres in self.marks.get(system, ())]


def read_measure(document: Document, coordinate: Node | None) -> Measure | None:
    """Read a linear coordinate. One in an unknown system or unit stays unread."""
    if coordinate is None:
        return None
    system = document.lookup(coordinate.peek("positioningSystemRef"), "linearPositioningSystem")
    factor = metres_per_unit(system) if system else None
    if not system or not factor or (measure := coordinate.number("measure")) is None:
        return None
    coordinate.get("positioningSystemRef")
    return (system.id, measure * factor) if abs(measure * factor) < 1e7 else None


def metres_per_unit(system: Node) -> float | None:
    return _METRES_PER_UNIT.get((system.peek("units") or "m").lower().removeprefix("other:"))


def read_elements(document: Document) -> dict[str, NetElement]:
    levels: dict[str, set[str]] = defaultdict(set)
    for network in document.every("network"):
        for level in network.find("level"):
            for id in level.refs("networkResource"):
                levels[id].add((level.get("descriptionLevel") or "micro").lower())
    elements = {}
    for node in document.every("netElement"):
        collections = node.find("elementCollectionOrdered", "elementCollectionUnordered")
        parts = [id for collection in collections for id in collection.refs("elementPart")]
        node.refs("relation")  # The relations name their elements too.
        is_micro = not parts and ("micro" in levels[node.id] or not levels[node.id])
        elements[node.id] = element = NetElement(node, parts, is_micro)
        _read_coordinates(document, element)
        if (length := node.number("length")) is not None and length >= 0:
            element.length_m, element.is_measured = max(round(length, 3), 0.001), True
    for track in document.every("track"):
        _learn_from_track(document, track, elements)
    for element in elements.values():
        if not element.is_measured and not element.parts:
            _derive_length(document, element)
    return elements


def _read_coordinates(document: Document, element: NetElement) -> None:
    fractions = set()
    for system in element.node.find("associatedPositioningSystem"):
        system.refs("positioningSystemRef")
        positions = []
        for coordinate in system.find("intrinsicCoordinate"):
            if (fraction := coordinate.number("intrinsicCoord")) is None or not 0 <= fraction <= 1:
                continue
            fractions.add(fraction)
            for each in coordinate.find("linearCoordinate"):
                if measure := read_measure(document, each):
                    element.marks.setdefault(measure[0], []).append((fraction, measure[1]))
            if position := position_of(document, coordinate):
                positions.append((fraction, position))
        positions.sort(key=lambda pair: pair[0])
        if len(positions) > 1 and (positions[0][0], positions[-1][0]) == (0, 1):
            element.course = element.course or tuple(position for _, position in positions)
        elif positions:
            document.omit(element.node, "Its coordinates do not reach both of its ends, so it has no course.")
    for marks in element.marks.values():
        marks.sort(key=lambda mark: mark[0])
    element.is_node = len(fractions) == 1 and not element.is_micro


def _learn_from_track(document: Document, track: Node, elements: dict[str, NetElement]) -> None:
    """Give an element the kilometres, length and course that only the track on it states."""
    pieces = [piece for location in track.find("linearLocation") for piece in location.children]
    for piece in pieces:
        element = elements.get(piece.peek("netElementRef") or "")
        if element is None or element.parts:
            continue
        ends = [0.0, 1.0] if piece.boolean("keepsOrientation") is not False else [1.0, 0.0]
        stated = [piece.number(f"intrinsicCoord{end}") for end in ("Begin", "End")]
        if None in stated and element.is_measured:
            offsets = [piece.number(f"pos{end}") for end in ("Begin", "End")]
            stated = [None if offset is None else offset / element.length_m for offset in offsets]
        elif None in stated and piece.peek("posEnd"):
            continue
        fractions = [usual if own is None else own for own, usual in zip(stated, ends, strict=True)]
        begin, end = (read_measure(document, piece.first(f"linearCoordinate{e}")) for e in ("Begin", "End"))
        if begin and end and begin[0] == end[0] and stated.count(None) != 1:
            marks = element.marks.setdefault(begin[0], [])
            if not marks or max(fractions) > marks[-1][0] or min(fractions) < marks[0][0]:
                marks[:] = sorted(
                    {*marks, *zip(fractions, (begin[1], end[1]), strict=True)}, key=lambda m: m[0]
                )
        if len(pieces) == 1 and sorted(fractions) == [0, 1]:
            if not element.course and len(course := gml_path(track, "lineString")) > 1:
                element.course = course if fractions[0] == 0 == ends[0] else course[::-1]
            if not element.is_measured and (length := stated_length(track, "physical")):
                element.length_m, element.is_measured = length, True


def stated_length(node: Node, *types: str) -> float | None:
    """Return the least `length` of these types, or of any type if there is none of them."""
    lengths = node.find("length")
    chosen = [each for each in lengths if each.peek("type") in types] or lengths
    values = [value for each in chosen if (value := each.number("value")) and value > 0]
    for each in chosen if values else ():
        each.settle()
    return min(values, default=None)


def _derive_length(document: Document, element: NetElement) -> None:
    whole = (marks for marks in element.marks.values() if (marks[0][0], marks[-1][0]) == (0, 1))
    steps = pairwise(next(whole, ()))
    by_measures = sum(abs(last - first) for (start, first), (end, last) in steps if start < end)
    if length := round(by_measures or length_of(element.course), 3):
        element.length_m, element.is_measured = length, True
        source = "its kilometres" if by_measures else "its course"
        document.assume(element.node, f"It states no length, so that is taken from {source}.")
