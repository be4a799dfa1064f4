"""The operational points of a file: their IDs, and what each says that it covers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import count

from rinf_railml.document import Document
from rinf_railml.node import Node
from rinf_railml.topology.elements import Measure, NetElement, read_measure
from rinf_railml.topology.locations import Locator, Spot
from rinf_topology.elements import End
from rinf_topology.network import Stretch, TrackNetwork

MADE_UP_PREFIX = "ZZ"
"""ISO 3166 leaves it to users, so it is no country's."""
RINF_REGISTERS = ("rinf", "era", "uopid")

_OWNS = ("ownsTrack", "ownsPlatform", "ownsInfrastructureElement")


@dataclass(slots=True, eq=False)
class Point:
    node: Node
    id: str
    spots: list[Spot]
    measure: Measure | None
    area: list[Stretch] = field(default_factory=list)
    """Its stated extent. Empty if it is only a spot."""
    owned: list[Stretch] = field(default_factory=list)
    """The tracks and platform edges that it owns."""


def read_points(locator: Locator, network: TrackNetwork) -> list[Point]:
    document = locator.document
    templates = {node.base for node in document.every("operationalPoint")}
    nodes = [
        node
        for node in document.all("operationalPoint")
        if node not in templates or node.find("spotLocation")
    ]
    ids = _point_ids(document, nodes)
    sharing = Counter(
        id for node in nodes for id in {e.peek("netElementRef") for e in node.find("spotLocation")}
    )
    edges = _edges_by_platform(document)
    points = []
    for node in nodes:
        if node not in ids:
            continue
        spots, locations = locator.spots(node), node.find("spotLocation")
        measures = [read_measure(document, location.first("linearCoordinate")) for location in locations]
        measures += [locator.measure_at(spot.element, spot.offset_m) for spot in spots]
        point = Point(node, ids[node], spots, next(filter(None, measures), None))
        point.area += [span.stretch for span in locator.spans(node) if span.is_exact]
        for location in locations:
            element = locator.element_of(node, location)
            is_alone = element is not None and sharing[element.node.id] == 1
            if element and is_alone and _is_station(locator, network, element, has_spot=bool(spots)):
                point.area += locator.whole(element)
        for id in (id for equipment in node.find("opEquipment") for id in equipment.refs(*_OWNS)):
            own = document.lookup(id, "track", "platform", "platformEdge")
            for each in filter(None, (own, *edges.get(id, ()))):
                point.owned += [span.stretch for span in locator.spans(each) if span.is_exact]
        for equipment in node.find("opEquipment"):
            equipment.refs("ownsSignal")  # A signal is filed under the track that it stands on.
        points.append(point)
    return points


def _is_station(locator: Locator, network: TrackNetwork, element: NetElement, *, has_spot: bool) -> bool:
    """Return whether a spot on this element means all of it, and not one place along it."""
    if element.is_node or not has_spot:
        return True
    inner = {leaf.node.id for leaf in locator.leaves(element)}
    return bool(element.node.find("elementCollectionUnordered")) and any(
        sum(other.element in inner for other in network.meeting(End(id, at_origin))) > 1
        for id in inner
        for at_origin in (True, False)
    )


def _edges_by_platform(document: Document) -> dict[str, list[Node | None]]:
    edges: dict[str, list[Node | None]] = {}
    for node in document.all("platform", "platformEdge"):
        for id in node.refs("ownsPlatformEdge"):
            edges.setdefault(node.id, []).append(document.lookup(id, "platformEdge", "platform"))
        for id in node.refs("belongsToPlatform", "belongsToParent"):
            edges.setdefault(id, []).append(node)
    return edges


def _point_ids(document: Document, nodes: list[Node]) -> dict[Node, str]:
    ids: dict[Node, str] = {}
    taken: set[str] = set()
    for node in nodes:
        if id := node.designator(*RINF_REGISTERS):
            if id in taken and node.peek("belongsToParent"):
                document.skip(node, "It is a part of another point with the same RINF designator.")
                continue
        else:
            id = next(id for attempt in count() if (id := _made_up_id(node, attempt)) not in taken)
            document.assume(
                node,
                'It has no <designator register="RINF">, so its unique OP ID is made up, as each example says. '
                "Add the designator before you hand the dataset over or link it to a neighbour's.",
                f"Its ID is {id}.",
            )
        ids[node] = id
        taken.add(id)
    return ids


def _made_up_id(node: Node, attempt: int) -> str:
    """Return an ID that stays the same in each export, and that a point of another file is unlikely to get."""
    entry = node.designator()
    register = node.find("designator")[0].peek("register") if entry else None
    source = f"{register}\n{entry}" if entry else f"{node.id}\n{node.name()}"
    stem = re.sub("[^A-Z0-9]", "", (entry or node.name() or node.id).upper())[:5]
    digest = sha256(f"{source}\n{attempt and node.id}\n{attempt}".encode()).hexdigest()
    return MADE_UP_PREFIX + stem + digest[:5].upper()
