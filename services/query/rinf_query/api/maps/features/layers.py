"""The collections, and the flat properties of their features."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from rinf_query.api.maps.tiles.themes import THEMES, Values
from rinf_query.tables.search.kinds import Collection

Scalar = str | int | float | bool | None
JsonType = Literal["string", "integer", "number", "boolean", "date"]


@dataclass(frozen=True)
class Attribute:
    type: JsonType
    title: str
    parameters: tuple[str, ...] = ()
    read: Callable[..., Scalar] | None = None
    """Takes the feature's values of each parameter. Without it, the property is a field of the search's hit."""


@dataclass(frozen=True)
class Layer:
    name: Collection
    title: str
    description: str
    properties: Mapping[str, Attribute]

    @property
    def parameters(self) -> list[str]:
        return list(dict.fromkeys(name for each in self.properties.values() for name in each.parameters))


def _greatest(values: Values) -> float | None:
    return max((value.number for value in values if value.number is not None), default=None)


def _least(values: Values) -> float | None:
    return min((value.number for value in values if value.number is not None), default=None)


def _words(values: Values) -> str | None:
    return " + ".join(sorted({value.words for value in values if value.applies == "Y"})) or None


def _boolean(values: Values) -> bool | None:
    return next((value.term == "y" for value in values if value.term in ("y", "n")), None)


def _from_theme(theme_name: str) -> Attribute:
    theme = THEMES[theme_name]

    def label(*values: Values) -> str | None:
        shade = theme.shade(*values)
        return shade.label if shade.state == "value" else None

    return Attribute("string", theme.title, theme.parameters, label)


VALIDITY = {
    "dataset": Attribute("string", "The dataset that describes it"),
    "valid_from": Attribute("date", "Its first day"),
    "valid_until": Attribute("date", "Its last day"),
}
_SECTION = {
    "line": Attribute("string", "National line identification"),
    "start": Attribute("string", "ID of the point at the section's start"),
    "end": Attribute("string", "ID of the point at the section's end"),
    "start_name": Attribute("string", "Name of the point at the section's start"),
    "end_name": Attribute("string", "Name of the point at the section's end"),
    "manager": Attribute("string", "Code of the infrastructure manager"),
}
_POINTS = Layer(
    "operational-points",
    "Operational points",
    "Stations, junctions and the like. A border point is listed for each dataset that describes it.",
    {
        "point": Attribute("string", "Unique ID"),
        "name": Attribute("string", "Name"),
        "type": Attribute("string", "Type of operational point", ("1.2.0.0.0.4",), _words),
        "primary_location_code": Attribute("string", "Primary location code"),
        "managers": Attribute("string", "Codes of the managers of its tracks, platforms and sidings"),
        "track_gauge": Attribute("string", "Track gauge, mm", ("1.2.1.0.4.1",), _words),
        "max_platform_length_m": Attribute("number", "Longest platform", ("1.2.1.0.6.4",), _greatest),
        "platform_height": Attribute("string", "Platform heights, mm", ("1.2.1.0.6.5",), _words),
        "max_siding_length_m": Attribute("number", "Longest siding", ("1.2.2.0.2.1",), _greatest),
        **VALIDITY,
    },
)
_SECTIONS = Layer(
    "sections",
    "Sections of line",
    "Straight lines between their operational points, with the values of their tracks taken together.",
    {
        **_SECTION,
        "length_km": Attribute("number", "Stated length"),
        "nature": Attribute("string", "Nature of the section", ("1.1.0.0.0.6",), _words),
        "tracks": Attribute("integer", "Number of running tracks"),
        "max_speed_kmh": Attribute("integer", "Greatest permitted speed", ("1.1.1.1.2.5",), _greatest),
        "min_speed_kmh": Attribute("integer", "Least permitted speed", ("1.1.1.1.2.5",), _least),
        "energy_supply": _from_theme("electrification"),
        "track_gauge": _from_theme("track_gauge"),
        "loading_gauge": _from_theme("loading_gauge"),
        "load_category": _from_theme("load"),
        "train_protection": _from_theme("train_protection"),
        "ten_classification": Attribute("string", "TEN classification", ("1.1.1.1.2.1",), _words),
        **VALIDITY,
    },
)
_TUNNELS = Layer(
    "tunnels",
    "Tunnels",
    "One for each track or siding in a tunnel: between its portals, or else where its section or point is.",
    {
        "tunnel": Attribute("string", "Tunnel identification"),
        "kind": Attribute("string", "Whether it is on a section, or on a point's track or siding"),
        "holder_id": Attribute("string", "ID of its track or siding"),
        **_SECTION,
        "point": Attribute("string", "ID of its operational point"),
        "point_name": Attribute("string", "Name of its operational point"),
        "located_by": Attribute("string", "What gives the geometry: portals, section or point"),
        "length_m": Attribute("number", "Length", ("ITU_Length",), _greatest),
        "cross_section_m2": Attribute("number", "Cross section area", ("ITU_CrossSectionArea",), _least),
        "fire_category": Attribute("string", "Fire category required", ("ITU_FireCatReq",), _words),
        "emergency_plan": Attribute("boolean", "Has an emergency plan", ("ITU_EmergencyPlan",), _boolean),
        **VALIDITY,
    },
)
LAYERS: dict[str, Layer] = {layer.name: layer for layer in (_POINTS, _SECTIONS, _TUNNELS)}
