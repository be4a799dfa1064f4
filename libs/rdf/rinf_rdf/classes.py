"""The classes of parts and of Set groups, and the properties that lead to them."""

from typing import NamedTuple

from rinf_contracts.network import Kind
from rinf_rdf.terms import TYPE, era, own


class RdfClass(NamedTuple):
    term: str
    collection: str
    """The path segment in the IRIs of its instances."""
    link: str = ""
    """The predicate that leads to an instance from its parent."""


CLASSES = {
    Kind.HEADER: RdfClass(own("Dataset"), "datasets"),
    Kind.OPERATIONAL_POINT: RdfClass(era("OperationalPoint"), "operationalPoints"),
    Kind.SECTION: RdfClass(era("SectionOfLine"), "sectionsOfLine"),
    Kind.SECTION_TRACK: RdfClass(era("Track"), "tracks", era("track")),
    Kind.POINT_TRACK: RdfClass(era("Track"), "tracks", era("track")),
    Kind.SECTION_TUNNEL: RdfClass(era("Tunnel"), "tunnels", era("passesThroughTunnel")),
    Kind.POINT_TUNNEL: RdfClass(era("Tunnel"), "tunnels", era("passesThroughTunnel")),
    Kind.SIDING_TUNNEL: RdfClass(era("Tunnel"), "sidingTunnels", era("passesThroughTunnel")),
    Kind.PLATFORM: RdfClass(era("PlatformEdge"), "platformEdges", era("platformEdge")),
    Kind.SIDING: RdfClass(era("Siding"), "sidings", era("siding")),
    Kind.SECTION_SIGNAL: RdfClass(era("Signal"), "signals", own("signal")),
    Kind.POINT_SIGNAL: RdfClass(era("Signal"), "signals", own("signal")),
    Kind.SUBSET: RdfClass(era("SubsetWithCommonCharacteristics"), "subsets", own("subset")),
    Kind.POINT_RULES: RdfClass(own("Rules"), "rules", own("rules")),
    Kind.CONNECTION: RdfClass(own("Connection"), "connections", own("connection")),
    Kind.LINEAR_ELEMENT: RdfClass(era("LinearElement"), "linearElements"),
    Kind.NET_RELATION: RdfClass(era("NetRelation"), "netRelations"),
    Kind.POSITIONING_SYSTEM: RdfClass(era("LinearPositioningSystem"), "positioningSystems"),
    Kind.KILOMETRE_POST: RdfClass(era("KilometricPost"), "kilometrePosts"),
    Kind.SWITCH: RdfClass(era("Switch"), "switches"),
    Kind.LEVEL_CROSSING: RdfClass(era("LevelCrossing"), "levelCrossings"),
    Kind.BRIDGE: RdfClass(era("Bridge"), "bridges"),
    Kind.SIGNAL: RdfClass(own("FreeStandingSignal"), "freeStandingSignals"),
    Kind.RADIO_BLOCK_CENTRE: RdfClass(era("RadioBlockCenter"), "radioBlockCentres"),
    Kind.SPECIAL_AREA: RdfClass(era("SpecialArea"), "specialAreas"),
    Kind.OTHER_ELEMENT: RdfClass(own("OtherElement"), "otherElements"),
}
GROUPS = {
    "contact_line_system": RdfClass(era("ContactLineSystem"), "contactLineSystems", era("contactLineSystem")),
    "etcs": RdfClass(era("ETCSLevel"), "etcsLevels", era("etcsLevel")),
    "train_detection": RdfClass(
        era("TrainDetectionSystem"), "trainDetectionSystems", era("trainDetectionSystem")
    ),
}
GROUP_LINKS = {group.link for group in GROUPS.values()}
GROUP_HEADS = {
    "contact_line_system": era("contactLineSystemType"),
    "etcs": era("etcsLevelType"),
    "train_detection": era("trainDetectionSystemType"),
}
"""The property that is meant where a track says that a whole group is not applicable."""
IN_GROUP_SINCE_3_1 = {
    era(name): group
    for group, names in {
        "contact_line_system": "maximumContactWireHeight minimumContactWireHeight "
        "permissionChargingElectricEnergyTractionStandstill conditionsChargingElectricEnergyStorage",
        "etcs": "etcsInfill etcsMVersion etcsSystemCompatibility etcsTransmitsTrackConditions "
        "etcsTransmittedTrackConditions",
    }.items()
    for name in names.split()
}
"""Properties that belong to no Set, and that 3.1 states on the group nodes."""
SET_LINK = own("set:")[:-1]
"""Starts a predicate that leads to a group node, and ends in the name of its Set. It overrules the node's label."""
OLDER_LINKS = {era("platform"): era("platformEdge")}

DERIVED = (TYPE, own("Derived"))
"""Marks a node that an export adds only because ERA's shapes need it. It is no element and no stored reference."""
EXPORTED = (TYPE, own("Exported"))
"""Marks a part that an export writes under the submitter's IRI. Nothing is added to it when it is read."""
ELEMENT_KIND = own("kind")
"""Tells the reader which kind of element of the track-level network a node is. No file holds it."""
TWIN_OF = own("twinOf")
"""Tells the reader of which node a blank node is a further period. No file holds it."""
KILOMETRES_AT = own("kilometresAt")
"""Leads from an exported point to a stored net reference whose kilometres are its railway locations."""
OTHER_CLASS = own("class")
IN_COUNTRY = era("inCountry")
OWN_COUNTRY = own("country")
"""The predicate for the country in a dataset's header."""
CANONICAL = era("canonicalURI")
VALID_FROM = era("validityStartDate")
VALID_UNTIL = era("validityEndDate")
WITHOUT_VALUE = {"N": era("notApplicable"), "NYA": era("notYetAvailable")}
