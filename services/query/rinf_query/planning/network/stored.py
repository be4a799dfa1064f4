"""Decodes the stored elements that routing reads."""

from collections.abc import Sequence

from msgspec import Struct

from rinf_compatibility.routes.stretches import Stray
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.topology import fields
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period, validity
from rinf_query.planning.network.compression import ElementCodec
from rinf_query.planning.network.elements import GraphElement, PointOrSection, point_or_section
from rinf_query.planning.network.placements import Location, location_of
from rinf_topology.elements import LinearElement, NetRelation, name_of, text_of

_LANDMARKS = (Kind.SIGNAL, Kind.LEVEL_CROSSING, Kind.BRIDGE, Kind.SPECIAL_AREA, Kind.RADIO_BLOCK_CENTRE)
_TOPOLOGY = (Kind.LINEAR_ELEMENT, Kind.NET_RELATION, Kind.OTHER_ELEMENT)
ROUTING_KINDS = (Kind.OPERATIONAL_POINT, Kind.SECTION, *_TOPOLOGY, *_LANDMARKS)
_STRAY_NOUNS = {"runningtrack": "track", "track": "track", "siding": "siding", "tunnel": "tunnel"}


class GraphLink(Struct, frozen=True, gc=False, eq=False):
    """One description of a linear element or a net relation."""

    since_version: int
    reading: LinearElement | NetRelation | None
    """None for a relation that does not name both ends."""


class Landmark(GraphElement, frozen=True, gc=False):
    """Something along the track that a route book lists, such as a bridge."""

    location: Location | None


class OtherElement(Struct, frozen=True, gc=False, eq=False):
    since_version: int
    valid: Period
    stray: Stray | None
    """None unless it is a track or a tunnel."""
    location: Location | None


StoredElement = PointOrSection | GraphLink | Landmark | OtherElement


def read_elements(dataset: str, rows: Sequence[tuple[int, bytes]]) -> list[StoredElement]:
    """Decode rows of the version in which an element last changed and its stored body."""
    texts = [decompress(body) for _, body in rows]
    codec = ElementCodec(texts)
    return [
        _element(decode_parts(text)[0], dataset, since_version, body, codec)
        for (since_version, _), text, body in zip(rows, texts, codec.pack(texts), strict=True)
    ]


def _element(part: Part, dataset: str, since_version: int, body: bytes, codec: ElementCodec) -> StoredElement:
    if part.kind is Kind.LINEAR_ELEMENT:
        return GraphLink(since_version, LinearElement.of(part))
    if part.kind is Kind.NET_RELATION:
        return GraphLink(since_version, NetRelation.of(part))
    if part.kind is Kind.OTHER_ELEMENT:
        noun = _STRAY_NOUNS.get(short_id(text_of(part, fields.CLASS) or "").removeprefix("era:").lower())
        stray, location = (Stray(noun, name_of(part)), location_of(part)) if noun else (None, None)
        return OtherElement(since_version, validity(part), stray, location)
    if part.kind in _LANDMARKS:
        return Landmark(dataset, since_version, validity(part), body, codec, location_of(part))
    return point_or_section(part, dataset, since_version, body, codec)
