"""Maps the keys of JSON objects to the entries and parts of the network model."""

from typing import NamedTuple

from rinf_contracts.json_format import model
from rinf_contracts.network import LAYOUTS, MANAGER_TAG, TOPOLOGY_KINDS, Entry, Kind
from rinf_contracts.topology.fields import CLASS, FIELDS


class Slot(NamedTuple):
    """A named field of a JSON object, such as `name` or `position`."""

    key: str
    name: str
    """Its XML tag, or its number if XML has no place for it."""
    applicability: str | None = None
    compound: type[model.Object] | None = None
    """The object that holds its attributes, if it has those in place of a value."""
    repeats: bool = False


class Shape(NamedTuple):
    struct: type[model.Described]
    depth: int
    """The nesting depth of its element in XML. The root's is 1."""
    slots: tuple[Slot, ...] = ()
    """In the order of the XML schema."""
    lists: tuple[tuple[str, Kind], ...] = ()


XML_ATTRIBUTES = {
    "code": "Code",
    "version": "Version",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "km": "Kilometer",
    "line": "NationalIdentNum",
}


def _facility_slots(kind: Kind) -> tuple[Slot, ...]:
    tag = LAYOUTS[kind].tag
    return Slot("manager", f"{tag}IMCode"), Slot("id", f"{tag}Identification")


def _topology_shape(kind: Kind, struct: type[model.Described], *further: Slot) -> Shape:
    slots = (
        Slot("class_name" if field is CLASS else field.key, field.tag, repeats=field.repeats)
        for field in FIELDS[kind]
    )
    return Shape(struct, 2, (*slots, *further))


ELEMENT_LISTS = {
    Kind.OPERATIONAL_POINT: "operational_points",
    Kind.SECTION: "sections",
    **{kind: "switches" if kind is Kind.SWITCH else f"{kind}s" for kind in TOPOLOGY_KINDS},
}
"""The key of the dataset's list for each kind of element."""

SHAPES: dict[Kind, Shape] = {
    Kind.HEADER: Shape(
        model.Dataset,
        1,
        (Slot("country", "MemberStateCode", compound=model.Country),),
        (("subsets", Kind.SUBSET), *((key, kind) for kind, key in ELEMENT_LISTS.items())),
    ),
    Kind.OPERATIONAL_POINT: Shape(
        model.OperationalPoint,
        2,
        (
            Slot("name", "OPName"),
            Slot("id", "UniqueOPID"),
            Slot("taf_tap_code", "OPTafTapCode", "Y"),
            Slot("type", "OPType"),
            Slot("gauge_changeover", "OPTypeGaugeChangeover", "Y"),
            Slot("position", "OPGeographicLocation", compound=model.Position),
            Slot("railway_locations", "OPRailwayLocation", compound=model.RailwayLocation, repeats=True),
            Slot("manager", MANAGER_TAG),
        ),
        (
            ("tracks", Kind.POINT_TRACK),
            ("sidings", Kind.SIDING),
            ("rules", Kind.POINT_RULES),
            ("connections", Kind.CONNECTION),
        ),
    ),
    Kind.SECTION: Shape(
        model.Section,
        2,
        (
            Slot("manager", "SOLIMCode"),
            Slot("line", "SOLLineIdentification"),
            Slot("start", "SOLOPStart"),
            Slot("end", "SOLOPEnd"),
            Slot("length_km", "SOLLength"),
            Slot("nature", "SOLNature"),
        ),
        (("tracks", Kind.SECTION_TRACK),),
    ),
    Kind.SECTION_TRACK: Shape(
        model.SectionTrack,
        3,
        (
            Slot("id", "SOLTrackIdentification"),
            Slot("direction", "SOLTrackDirection"),
            Slot("geometry", "1.1.1.0.1.1", "Y"),
        ),
        (("tunnels", Kind.SECTION_TUNNEL), ("signals", Kind.SECTION_SIGNAL)),
    ),
    Kind.SECTION_TUNNEL: Shape(
        model.SectionTunnel,
        4,
        (
            *_facility_slots(Kind.SECTION_TUNNEL),
            Slot("start", "SOLTunnelStart", compound=model.Portal),
            Slot("end", "SOLTunnelEnd", compound=model.Portal),
        ),
    ),
    Kind.POINT_TRACK: Shape(
        model.PointTrack,
        3,
        _facility_slots(Kind.POINT_TRACK),
        (("tunnels", Kind.POINT_TUNNEL), ("platforms", Kind.PLATFORM), ("signals", Kind.POINT_SIGNAL)),
    ),
    Kind.POINT_TUNNEL: Shape(model.Facility, 4, _facility_slots(Kind.POINT_TUNNEL)),
    Kind.PLATFORM: Shape(model.Facility, 4, _facility_slots(Kind.PLATFORM)),
    Kind.SIDING: Shape(model.Siding, 3, _facility_slots(Kind.SIDING), (("tunnels", Kind.SIDING_TUNNEL),)),
    Kind.SIDING_TUNNEL: Shape(model.Facility, 4, _facility_slots(Kind.SIDING_TUNNEL)),
    Kind.POINT_RULES: Shape(model.Rules, 3),
    Kind.SECTION_SIGNAL: Shape(
        model.Signal, 4, (Slot("name", "SIG_Name"), Slot("geometry", "1.1.1.3.14.6", "Y"))
    ),
    Kind.POINT_SIGNAL: Shape(
        model.Signal, 4, (Slot("name", "SIG_Name"), Slot("geometry", "1.2.1.0.8.5", "Y"))
    ),
    Kind.CONNECTION: Shape(model.Connection, 3, (Slot("id", "ConnectionIdentification"),)),
    Kind.SUBSET: Shape(model.Subset, 2, (Slot("id", "SubsetIdentification"),)),
    Kind.LINEAR_ELEMENT: _topology_shape(Kind.LINEAR_ELEMENT, model.LinearElement),
    Kind.NET_RELATION: _topology_shape(Kind.NET_RELATION, model.NetRelation),
    Kind.POSITIONING_SYSTEM: _topology_shape(Kind.POSITIONING_SYSTEM, model.PositioningSystem),
    Kind.KILOMETRE_POST: _topology_shape(Kind.KILOMETRE_POST, model.KilometrePost),
    Kind.SWITCH: _topology_shape(Kind.SWITCH, model.Installation),
    Kind.LEVEL_CROSSING: _topology_shape(Kind.LEVEL_CROSSING, model.Installation),
    Kind.BRIDGE: _topology_shape(Kind.BRIDGE, model.Installation),
    Kind.SIGNAL: _topology_shape(
        Kind.SIGNAL, model.FreeStandingSignal, Slot("name", "SIG_Name"), Slot("geometry", "1.2.1.0.8.5", "Y")
    ),
    Kind.RADIO_BLOCK_CENTRE: _topology_shape(Kind.RADIO_BLOCK_CENTRE, model.RadioBlockCentre),
    Kind.SPECIAL_AREA: _topology_shape(Kind.SPECIAL_AREA, model.SpecialArea),
    Kind.OTHER_ELEMENT: _topology_shape(Kind.OTHER_ELEMENT, model.OtherElement),
}

SLOTS = {kind: {slot.name: slot for slot in shape.slots} for kind, shape in SHAPES.items()}
_RANKS: dict[Kind, dict[str | None, int]] = {
    kind: {slot.name: rank - len(shape.slots) for rank, slot in enumerate(shape.slots)}
    for kind, shape in SHAPES.items()
}


def in_schema_order(kind: Kind, entries: list[Entry]) -> list[Entry]:
    """Sort the fixed fields first, in the order that the XML schema requires."""
    ranks = _RANKS[kind]
    return sorted(entries, key=lambda entry: ranks.get(entry.tag, 0))
