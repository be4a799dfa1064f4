"""The kinds of part that can be searched, and which contains which."""

from typing import Literal

from rinf_contracts.network import Kind

Collection = Literal["operational-points", "sections", "tracks", "platforms", "sidings", "tunnels"]

KINDS: dict[Collection, tuple[Kind, ...]] = {
    "operational-points": (Kind.OPERATIONAL_POINT,),
    "sections": (Kind.SECTION,),
    "tracks": (Kind.SECTION_TRACK, Kind.POINT_TRACK),
    "platforms": (Kind.PLATFORM,),
    "sidings": (Kind.SIDING,),
    "tunnels": (Kind.SECTION_TUNNEL, Kind.POINT_TUNNEL, Kind.SIDING_TUNNEL),
}
COLLECTION_OF = {kind: collection for collection, kinds in KINDS.items() for kind in kinds}
PARENT_OF = {
    Kind.SECTION_TRACK: Kind.SECTION,
    Kind.POINT_TRACK: Kind.OPERATIONAL_POINT,
    Kind.SIDING: Kind.OPERATIONAL_POINT,
    Kind.PLATFORM: Kind.POINT_TRACK,
    Kind.SECTION_TUNNEL: Kind.SECTION_TRACK,
    Kind.POINT_TUNNEL: Kind.POINT_TRACK,
    Kind.SIDING_TUNNEL: Kind.SIDING,
}


def ancestors(kind: Kind) -> list[Kind]:
    """Return the kinds that contain this one, from its parent up to the element."""
    return [PARENT_OF[kind], *ancestors(PARENT_OF[kind])] if kind in PARENT_OF else []


def relatives(kind: Kind) -> list[Kind]:
    """Return the kinds whose parameters describe this one: itself, its ancestors, then its descendants."""
    return [kind, *ancestors(kind), *(inner for inner in PARENT_OF if kind in ancestors(inner))]
