"""What RINF XML has a place for, in the order that its schema demands."""

from collections.abc import Iterable

from rinf_contracts.network import LAYOUTS, Entry, Kind, Part
from rinf_rdf.unplaced import TRIPLE_TAG

_FIELDS = {
    Kind.HEADER: "MemberStateCode",
    Kind.SECTION: "SOLIMCode SOLLineIdentification SOLOPStart SOLOPEnd SOLLength SOLNature",
    Kind.SECTION_TRACK: "SOLTrackIdentification SOLTrackDirection",
    Kind.SECTION_TUNNEL: "SOLTunnelIMCode SOLTunnelIdentification SOLTunnelStart SOLTunnelEnd",
    Kind.OPERATIONAL_POINT: (
        "OPName UniqueOPID OPTafTapCode OPType OPTypeGaugeChangeover OPGeographicLocation OPRailwayLocation"
    ),
    Kind.POINT_TRACK: "OPTrackIMCode OPTrackIdentification",
    Kind.POINT_TUNNEL: "OPTrackTunnelIMCode OPTrackTunnelIdentification",
    Kind.PLATFORM: "OPTrackPlatformIMCode OPTrackPlatformIdentification",
    Kind.SIDING: "OPSidingIMCode OPSidingIdentification",
    Kind.SIDING_TUNNEL: "OPSidingTunnelIMCode OPSidingTunnelIdentification",
}
_RANKS: dict[Kind, dict[str | None, int]] = {
    kind: {tag: rank for rank, tag in enumerate(_FIELDS.get(kind, "").split())} for kind in Kind
}


def has_place(part: Part, entry: Entry) -> bool:
    """The schema has Sets only on a section's track. Elsewhere, one is written only if it was submitted as a Set."""
    is_system_from_rdf = (
        part.iri is not None and entry.set is not None and part.kind is not Kind.SECTION_TRACK
    )
    return entry.in_xml and entry.tag != TRIPLE_TAG and not is_system_from_rdf


def xml_entries(part: Part) -> list[Entry]:
    """Return the fixed fields in the schema's order, then the parameters and unknown elements as they came."""
    ranks = _RANKS[part.kind]
    last = len(ranks)
    entries = [entry for entry in part.entries if has_place(part, entry)]
    return sorted(entries, key=lambda entry: ranks.get(entry.tag, last))


def xml_parts(part: Part) -> list[Part]:
    """Return the parts inside, kind by kind. A layout lists the kinds in the schema's order."""
    return sorted(in_xml(part.parts), key=lambda child: LAYOUTS[part.kind].holds.index(child.kind))


def in_xml(parts: Iterable[Part]) -> Iterable[Part]:
    return (part for part in parts if LAYOUTS[part.kind].in_xml)
