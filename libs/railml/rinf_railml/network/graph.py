"""The net elements and relations that trains can use, and their parts in the network model."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil, floor

from rinf_contracts.network import Kind
from rinf_contracts.topology.readings import read_navigability
from rinf_railml.node import Node
from rinf_railml.parts import PartBuilder
from rinf_railml.topology.coordinates import wkt
from rinf_railml.topology.elements import metres_per_unit
from rinf_railml.topology.locations import Locator, Spot
from rinf_railml.topology.references import References, post_id
from rinf_topology.elements import End, LinearElement, NetRelation
from rinf_topology.network import Stretch, TrackNetwork

_COARSE = "It is at the meso or macro level, so it is no track. What lies on it is placed on its parts, if it has any."


def read_network(locator: Locator) -> TrackNetwork:
    """Return the finest elements, which are not micro where a file has no such level, and their relations."""
    document, closed = locator.document, _closed_elements(locator)
    elements = {}
    for id, element in locator.elements.items():
        if id in closed:
            if id not in document.out_of_operation:
                document.skip(element.node, "It carries a track or line that is not in operation.")
            continue
        if not element.is_micro:
            document.skip(element.node, _COARSE)
        if not element.parts:
            elements[id] = LinearElement(id, element.length_m, element.course)
    relations = []
    for node in document.all("netRelation"):
        a, b = (relation_end(node, side) for side in "AB")
        if not (a and b and a.element in locator.elements and b.element in locator.elements):
            document.skip(node, "It does not name an end of each of two net elements of the file.")
            continue
        if a.element in closed or b.element in closed:
            document.skip(node, "It joins a net element that is not in operation.")
        elif not (locator.elements[a.element].is_micro and locator.elements[b.element].is_micro):
            document.skip(node, "It is at the meso or macro level.")
        is_level = locator.elements[a.element].is_micro == locator.elements[b.element].is_micro
        if a.element in elements and b.element in elements and is_level:
            relations.append(NetRelation(node.id, a, b, read_navigability(node.peek("navigability"))))
    return TrackNetwork(elements.values(), relations)


def relation_end(relation: Node, side: str) -> End | None:
    element, position = relation.ref(f"element{side}"), relation.number(f"positionOn{side}")
    return End(element, position == 0) if element and position in (0, 1) else None


def _closed_elements(locator: Locator) -> set[str]:
    """Return the elements with any stretch out of operation: a train cannot pass them."""
    document = locator.document
    closed = {
        leaf.node.id
        for id in document.out_of_operation & locator.elements.keys()
        for leaf in locator.leaves(locator.elements[id])
    }
    for tag in ("track", "line"):
        if not (gone := [node for node in document.every(tag) if node.id in document.out_of_operation]):
            continue
        working: dict[str, list[Stretch]] = defaultdict(list)
        for span in (span for node in document.all(tag) for span in locator.spans(node)):
            working[span.stretch.element].append(span.stretch)
        for stretch, _, _ in (span for node in gone for span in locator.spans(node)):
            if not any(
                own.low <= stretch.low and stretch.high <= own.high for own in working[stretch.element]
            ):
                closed.add(stretch.element)
    return closed


def topology_parts(locator: Locator, network: TrackNetwork, references: References) -> Iterator[PartBuilder]:
    document = locator.document
    for id in filter(references.is_published, network.elements):
        element = locator.elements[id]
        yield PartBuilder(
            Kind.LINEAR_ELEMENT,
            element.node.visit().line,
            document.period(element.node),
            id=id,
            name=element.node.name(),
            length_m=element.length_m if element.is_measured else None,
            geometry=wkt(element.course) if element.course else None,
        )
    for relation in network.relations:
        if references.is_published(relation.a.element) and (
            node := document.lookup(relation.id, "netRelation")
        ):
            yield PartBuilder(
                Kind.NET_RELATION,
                node.line,
                document.period(node),
                id=node.id,
                name=node.name(),
                element_a=relation.a.element,
                at_origin_of_a=relation.a.at_origin,
                element_b=relation.b.element,
                at_origin_of_b=relation.b.at_origin,
                navigability=node.get("navigability") and (relation.navigability or node.get("navigability")),
            )


def kilometre_parts(locator: Locator, references: References, lines: dict[str, str]) -> Iterator[PartBuilder]:
    """Yield the positioning systems, and a post for each whole kilometre that a reference is measured from."""
    wanted: dict[str, dict[int, Spot | None]] = defaultdict(dict)
    for system, km in sorted(references.posts):
        wanted[system][km] = None
    for id, element in locator.elements.items():
        for system in element.marks if references.is_published(id) else ():
            measures = element.measures(system)
            whole = range(ceil(min(measures) / 1000), floor(max(measures) / 1000) + 1)
            locator.document.spend(len(whole))
            for km in whole:
                is_unplaced = km in wanted[system] and wanted[system][km] is None
                if is_unplaced and (fraction := element.fraction_at((system, km * 1000))) is not None:
                    wanted[system][km] = Spot(id, round(fraction * element.length_m, 3))
    for node in locator.document.every("linearPositioningSystem"):
        if metres_per_unit(node) is None:
            locator.document.skip(node, "Its units are not metres, kilometres or miles.")
            continue
        node.get("units")
        yield PartBuilder(
            Kind.POSITIONING_SYSTEM, node.visit().line, id=node.id, name=node.name(), line=lines.get(node.id)
        )
        for km, spot in wanted[node.id].items():
            post = PartBuilder(Kind.KILOMETRE_POST, node.line, id=post_id(node.id, km), system=node.id, km=km)
            yield post.refer(references.points([spot] if spot else [], with_kilometres=False))
