"""The classes of parts and of Set groups, and the properties that lead to them."""

from typing import NamedTuple

from rinf_contracts.network import Kind
from rinf_rdf.terms import era, own


class Class(NamedTuple):
    term: str
    collection: str
    """The folder of its instances' IRIs."""
    link: str = ""
    """From the part that holds it."""


CLASSES = {
    Kind.HEADER: Class(own("Dataset"), "datasets"),
    Kind.OPERATIONAL_POINT: Class(era("OperationalPoint"), "operationalPoints"),
    Kind.SECTION: Class(era("SectionOfLine"), "sectionsOfLine"),
    Kind.SECTION_TRACK: Class(era("Track"), "tracks", era("track")),
    Kind.POINT_TRACK: Class(era("Track"), "tracks", era("track")),
    Kind.SECTION_TUNNEL: Class(era("Tunnel"), "tunnels", era("passesThroughTunnel")),
    Kind.POINT_TUNNEL: Class(era("Tunnel"), "tunnels", era("passesThroughTunnel")),
    Kind.SIDING_TUNNEL: Class(era("Tunnel"), "sidingTunnels", era("passesThroughTunnel")),
    Kind.PLATFORM: Class(era("PlatformEdge"), "platformEdges", era("platformEdge")),
    Kind.SIDING: Class(era("Siding"), "sidings", era("siding")),
    Kind.SECTION_SIGNAL: Class(era("Signal"), "signals", own("signal")),
    Kind.POINT_SIGNAL: Class(era("Signal"), "signals", own("signal")),
    Kind.SUBSET: Class(era("SubsetWithCommonCharacteristics"), "subsets", own("subset")),
    Kind.POINT_RULES: Class(own("Rules"), "rules", own("rules")),
    Kind.CONNECTION: Class(own("Connection"), "connections", own("connection")),
}
GROUPS = {
    "contact_line_system": Class(era("ContactLineSystem"), "contactLineSystems", era("contactLineSystem")),
    "etcs": Class(era("ETCSLevel"), "etcsLevels", era("etcsLevel")),
    "train_detection": Class(
        era("TrainDetectionSystem"), "trainDetectionSystems", era("trainDetectionSystem")
    ),
}
GROUP_LINKS = {group.link for group in GROUPS.values()}
GROUP_HEADS = {
    "contact_line_system": era("contactLineSystemType"),
    "etcs": era("etcsLevelType"),
    "train_detection": era("trainDetectionSystemType"),
}
"""What is meant where a track says that a whole group is not applicable."""
OLDER_LINKS = {era("platform"): era("platformEdge")}

IN_COUNTRY = era("inCountry")
OWN_COUNTRY = own("country")
"""The header's."""
CANONICAL = era("canonicalURI")
VALID_FROM = era("validityStartDate")
VALID_UNTIL = era("validityEndDate")
WITHOUT_VALUE = {"N": era("notApplicable"), "NYA": era("notYetAvailable")}
