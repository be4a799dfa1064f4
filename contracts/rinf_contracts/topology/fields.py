"""The fields of the elements of the track-level network. The law numbers none of them as a parameter."""

from typing import Literal, NamedTuple

from rinf_contracts.network import MANAGER_TAG, TOPOLOGY_ID_TAG, Kind

NAVIGABILITIES = ("Both", "AB", "BA", "None")
"""`AB` lets a train pass only from element A to element B."""
SPECIAL_AREA_TYPES = {
    "NonStoppingArea": "non-stopping area",
    "PantographLowered": "powerless section, pantograph lowered",
    "PowerSwitchOff": "powerless section, main switch off",
    "RadioHole": "radio hole",
    "AirTightnessArea": "air tightness area",
    "InhibitionTypeBrake": "inhibition of a brake",
    "TunnelArea": "tunnel stopping area",
    "SoundingHorn": "sounding the horn",
    "IndustrialRiskArea": "industrial risk area",
    "ChangingTractionSystem": "change of traction system",
}


class Field(NamedTuple):
    key: str
    """Its name in JSON and in updates."""
    tag: str
    """The tag of its entry."""
    label: str
    type: Literal["text", "number", "boolean", "code", "geometry", "link"] = "text"
    codes: tuple[str, ...] = ()
    target: Kind | None = None
    """For a link: the kind of element whose ID it holds."""
    repeats: bool = False


ID = Field("id", TOPOLOGY_ID_TAG, "ID")
NAME = Field("name", "Name", "Name")
MANAGER = Field("manager", MANAGER_TAG, "Infrastructure manager")
GEOMETRY = Field("geometry", "Geometry", "Geometry", "geometry")
LENGTH = Field("length_m", "Length", "Length in metres", "number")
ELEMENT_A = Field("element_a", "ElementA", "Element A", "link", target=Kind.LINEAR_ELEMENT)
ELEMENT_B = Field("element_b", "ElementB", "Element B", "link", target=Kind.LINEAR_ELEMENT)
AT_ORIGIN_OF_A = Field("at_origin_of_a", "AtOriginOfA", "At the origin of element A", "boolean")
AT_ORIGIN_OF_B = Field("at_origin_of_b", "AtOriginOfB", "At the origin of element B", "boolean")
NAVIGABILITY = Field("navigability", "Navigability", "Navigability", "code", NAVIGABILITIES)
LINE = Field("line", "Line", "Line")
SYSTEM = Field("system", "System", "Positioning system", "link", target=Kind.POSITIONING_SYSTEM)
KILOMETRE = Field("km", "Kilometre", "Kilometre", "number")
MEASURED_DISTANCE = Field("measured_distance_m", "MeasuredDistance", "Measured distance in metres", "number")
CENTRE_ID = Field("rbc_id", "RBCIdentification", "ID of the radio block centre")
PHONE = Field("phone", "Phone", "Telephone number")
AREA_TYPES = Field("types", "AreaType", "Type of area", "code", tuple(SPECIAL_AREA_TYPES), repeats=True)
CLASS = Field("class", "Class", "Class in ERA's vocabulary")

_INSTALLATION = (ID, NAME, MANAGER, GEOMETRY)
FIELDS: dict[Kind, tuple[Field, ...]] = {
    Kind.LINEAR_ELEMENT: (ID, NAME, LENGTH, GEOMETRY),
    Kind.NET_RELATION: (ID, NAME, ELEMENT_A, AT_ORIGIN_OF_A, ELEMENT_B, AT_ORIGIN_OF_B, NAVIGABILITY),
    Kind.POSITIONING_SYSTEM: (ID, NAME, LINE),
    Kind.KILOMETRE_POST: (*_INSTALLATION, SYSTEM, KILOMETRE, MEASURED_DISTANCE),
    Kind.SWITCH: _INSTALLATION,
    Kind.LEVEL_CROSSING: _INSTALLATION,
    Kind.BRIDGE: _INSTALLATION,
    Kind.SIGNAL: (ID, MANAGER),  # Its name and geometry are parameters, as on a track.
    Kind.RADIO_BLOCK_CENTRE: (*_INSTALLATION, CENTRE_ID, PHONE),
    Kind.SPECIAL_AREA: (*_INSTALLATION, AREA_TYPES),
    Kind.OTHER_ELEMENT: (*_INSTALLATION, CLASS),
    Kind.OPERATIONAL_POINT: (MANAGER,),  # For a point with no track to name its manager.
}

_BY_TAG = {(kind, field.tag): field for kind, fields in FIELDS.items() for field in fields}


def field_of(kind: Kind, tag: str | None) -> Field | None:
    return _BY_TAG.get((kind, tag or ""))
