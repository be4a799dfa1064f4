"""The IDs by which a part names elements of the track-level network."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part
from rinf_contracts.topology.fields import FIELDS, Field
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.topology.references import NetReference, extents_in, places_in, references_of
from rinf_rdf.to_3_1.given.geometry import given_geometry
from rinf_topology.elements import text_of

_LINK_FIELDS = {kind: [field for field in fields if field.target] for kind, fields in FIELDS.items()}


class Link(NamedTuple):
    """Names an element of the track-level network. The ID has no padding."""

    kind: Kind
    id: str


def link_to(key: ElementKey) -> Link | None:
    return Link(key.kind, key.identity[0].strip()) if key.kind in TOPOLOGY_KINDS else None


def field_links(part: Part) -> Iterator[tuple[Field, Link]]:
    for field in _LINK_FIELDS.get(part.kind, ()):
        if field.target and (id := text_of(part, field)):
            yield field, Link(field.target, id)


def reference_links(reference: NetReference) -> list[Link]:
    named: list[tuple[Kind, str | None]] = [
        (Kind.LINEAR_ELEMENT, id) for extent in extents_in(reference) for id in extent.elements
    ]
    for place in places_in(reference):
        named.append((Kind.LINEAR_ELEMENT, place.element))
        for coordinate in place.line_coordinates:
            named += ((Kind.KILOMETRE_POST, coordinate.post), (Kind.POSITIONING_SYSTEM, coordinate.system))
    return list(dict.fromkeys(Link(kind, id.strip()) for kind, id in named if id and not id.isspace()))


def node_iris(descriptions: Iterable[Part]) -> set[str]:
    """Return the IRIs that the nodes of an element's net references, and its geometry, had in RDF."""
    iris: set[str | None] = set()
    for part in (part for description in descriptions for part in description.walk()):
        iris.add(given_geometry(part) if part.kind in TOPOLOGY_KINDS else None)
        for reference in references_of(part):
            places = list(places_in(reference))
            iris.update(
                iri for node in (reference, *extents_in(reference), *places) for iri in node.iris.values()
            )
            iris.update(coordinate.iri for place in places for coordinate in place.line_coordinates)
    return {iri for iri in iris if iri and is_iri(iri)}


def links_in(descriptions: Iterable[Part]) -> set[Link]:
    """Return all that an element and its parts name."""
    links: set[Link] = set()
    for part in (part for description in descriptions for part in description.walk()):
        links.update(link for _, link in field_links(part))
        links.update(link for reference in references_of(part) for link in reference_links(reference))
    return links
