"""Where a part lies: on which linear elements, and where on the map."""

from typing import Literal, NamedTuple

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.geometry import Path
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.topology.references import Place, extents_in, places_in, references_of
from rinf_topology.elements import NetRelation, text_of
from rinf_topology.geometry import paths_of
from rinf_topology.network import TrackNetwork

SIGNAL_KINDS = (Kind.SIGNAL, Kind.SECTION_SIGNAL, Kind.POINT_SIGNAL)
_GEOMETRY_PARAMETERS = ("1.1.1.0.1.1", "1.1.1.3.14.6", "1.2.1.0.8.5")
"""A track's course, and the position of a signal in a section or a point."""

LocatedBy = Literal["element", "reference", "linear_elements"]


class Location(NamedTuple):
    paths: tuple[Path, ...]
    """Points, lines or rings. A point is a path of one position, or of equal ones."""
    located_by: LocatedBy
    is_area: bool = False


def scoped_id(dataset: str, id: str) -> str:
    """Return a name that is unique in the register. An IRI is, but another ID is local to its dataset."""
    return id if is_iri(id) else f"{dataset} {id}"


def linear_elements_of(part: Part) -> list[str]:
    """Return the IDs of the linear elements that the part itself lies on or, as a relation, joins."""
    ids: list[str | None] = []
    if part.kind is Kind.NET_RELATION:
        ids += (part.value(fields.ELEMENT_A.tag), part.value(fields.ELEMENT_B.tag))
    for reference in references_of(part):
        ids += (id for extent in extents_in(reference) for id in extent.elements)
        ids += (place.element for place in places_in(reference))
    return list(dict.fromkeys(filter(None, ((id or "").strip() for id in ids))))


def stated_location(part: Part) -> Location | None:
    """Return the part's own geometry, or else that of its references."""
    if part.kind in fields.FIELDS and part.kind is not Kind.SIGNAL:
        own = [text_of(part, fields.GEOMETRY)] if fields.GEOMETRY in fields.FIELDS[part.kind] else []
    else:
        entries = load_catalogue().index(part)
        own = [entry.given for number in _GEOMETRY_PARAMETERS for entry in entries.get(number, ())]
    if location := _location(own, "element"):
        return location
    of_references: list[str | None] = []
    for reference in references_of(part):
        pieces = [extent.geometry for extent in extents_in(reference)]
        # The geometry of only some of an area's ways would show less than it covers.
        of_references += [reference.geometry] if reference.geometry or not all(pieces) else pieces
    return _location(of_references, "reference")


def _location(geometries: list[str | None], located_by: LocatedBy) -> Location | None:
    read = {text: paths for text in geometries if text and (paths := paths_of(text))}
    is_area = all("POLYGON" in (head := text[:300].upper()) and "COLLECTION" not in head for text in read)
    return (
        Location(tuple(path for each in read.values() for path in each), located_by, is_area)
        if read
        else None
    )


def follows_linear_elements(part: Part) -> bool:
    """Return whether the part says enough to be drawn along its linear elements, if those have a course."""
    if part.kind is Kind.NET_RELATION:
        return NetRelation.of(part) is not None
    return (
        part.kind is not Kind.LINEAR_ELEMENT
        and bool(linear_elements_of(part))
        and any(
            reference.offset_m is not None if isinstance(reference, Place) else extents_in(reference)
            for reference in references_of(part)
        )
    )


def locate(part: Part, network: TrackNetwork) -> Location | None:
    """Return the stated location, or else the course of what the part covers. A relation lies where its ends meet."""
    if (stated := stated_location(part)) or not follows_linear_elements(part):
        return stated
    paths: list[Path]
    if part.kind is Kind.NET_RELATION and (relation := NetRelation.of(part)):
        ends = ((network.elements.get(end.element), end.at_origin) for end in (relation.a, relation.b))
        paths = [(each.course[0 if origin else -1],) for each, origin in ends if each and each.course]
        del paths[1:]
    else:
        paths = [path for reference in references_of(part) for path in network.paths(reference)]
    return Location(tuple(paths), "linear_elements") if paths else None
