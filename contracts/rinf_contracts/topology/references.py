"""Net references, which place a part on linear elements. Each is stored as one entry that holds it in JSON."""

from collections.abc import Iterator
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from rinf_contracts.network import REFERENCE_TAG, Entry, Part

ApplicationDirection = Literal["normal", "reverse", "both"]

_Metres = Annotated[float, Meta(ge=-1e9, le=1e9)]
_Geometry = Annotated[str | None, Meta(description="Well-known text (WKT), longitude first.")]
_Iris = Annotated[
    dict[str, str], Meta(description="The IRIs that its nodes had in RDF, by role. Exports give them back.")
]


class LineCoordinate(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A place on a line, measured from a kilometre post."""

    post: Annotated[str | None, Meta(description="The ID of a kilometre post.")] = None
    offset_m: _Metres | None = None
    system: Annotated[str | None, Meta(description="The ID of a positioning system, if not the post's.")] = (
        None
    )
    iri: str | None = None


class _Reference(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, kw_only=True):
    geometry: _Geometry = None
    iris: _Iris = {}


class Place(_Reference, frozen=True):
    """A place on a linear element, on a line, or both."""

    element: Annotated[str | None, Meta(description="The ID of a linear element.")] = None
    offset_m: Annotated[_Metres | None, Meta(description="From the element's origin.")] = None
    direction: Annotated[
        ApplicationDirection | None, Meta(description="`normal` applies to trains that leave the origin.")
    ] = None
    line_coordinates: tuple[LineCoordinate, ...] = ()


class PointReference(Place, frozen=True, tag="point"):
    """One place, such as that of a signal."""


class Extent(_Reference, frozen=True):
    """A way along linear elements. Without `start` and `end` it covers them whole."""

    elements: Annotated[tuple[str, ...], Meta(description="The IDs of linear elements, in order.")] = ()
    start: Place | None = None
    end: Place | None = None


class LinearReference(Extent, frozen=True, tag="linear"):
    """One way along linear elements, such as that of a track."""


class AreaReference(_Reference, frozen=True, tag="area"):
    """Several ways along linear elements, such as those of a station."""

    includes: tuple[Extent, ...] = ()


NetReference = PointReference | LinearReference | AreaReference
_DECODER: msgspec.json.Decoder[NetReference] = msgspec.json.Decoder(NetReference)


def reference_entry(reference: NetReference) -> Entry:
    """Return the entry of a reference. Equal references give equal entries."""
    # Decoded once more, so that 120 and 120.0 are written alike.
    canonical = _DECODER.decode(msgspec.json.encode(reference, order="deterministic"))
    return Entry(tag=REFERENCE_TAG, value=msgspec.json.encode(canonical).decode())


def read_reference(entry: Entry) -> NetReference | None:
    """Return the entry's reference, or None if it is another entry or is unreadable."""
    if entry.tag != REFERENCE_TAG or not entry.value:
        return None
    try:
        return _DECODER.decode(entry.value)
    except msgspec.DecodeError:
        return None


def references_of(part: Part) -> list[NetReference]:
    found = (read_reference(entry) for entry in part.entries if entry.tag == REFERENCE_TAG)
    return [reference for reference in found if reference is not None]


def extents_in(reference: NetReference) -> tuple[Extent, ...]:
    if isinstance(reference, AreaReference):
        return reference.includes
    return (reference,) if isinstance(reference, Extent) else ()


def places_in(reference: NetReference) -> Iterator[Place]:
    """Yield a point reference itself, or the start and end of each extent."""
    if isinstance(reference, Place):
        yield reference
    for extent in extents_in(reference):
        yield from (place for place in (extent.start, extent.end) if place is not None)
