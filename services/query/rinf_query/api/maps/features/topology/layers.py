"""The collections of the track-level network, and the flat properties of their features."""

from collections.abc import Mapping
from dataclasses import dataclass

from rinf_contracts.differences.topology import entry_in_words, entry_meaning
from rinf_contracts.network import Kind, Part
from rinf_contracts.topology import fields
from rinf_query.api.elements.topology.hits import signal_type, to_hit
from rinf_query.api.maps.features.layers import VALIDITY, Attribute, JsonType, Scalar
from rinf_query.tables.topology.reading import PlacedPart
from rinf_topology.placement import SIGNAL_KINDS, Location

_TYPES: dict[str, JsonType] = {"number": "number", "boolean": "boolean"}
_NAMES = {
    # GDAL takes a property called `id` for the feature's own.
    "element": Attribute("string", "ID"),
    "name": Attribute("string", "Name, or else the short ID"),
}
_PLACE = {
    "in_words": Attribute("string", "Its length, what it joins, or where it lies"),
    "located_by": Attribute("string", "What gives the geometry: element, reference or linear_elements"),
}
_SIGNAL = {
    "type": Attribute("string", "Type of signal"),
    "holder_id": Attribute("string", "ID of its track"),
    "point": Attribute("string", "ID of its operational point"),
    "line": Attribute("string", "Line of its section"),
    "start": Attribute("string", "ID of the point at its section's start"),
    "end": Attribute("string", "ID of the point at its section's end"),
}


@dataclass(frozen=True)
class TopologyLayer:
    name: str
    title: str
    description: str
    kinds: tuple[Kind, ...]

    @property
    def fields(self) -> list[fields.Field]:
        return [
            each
            for each in fields.FIELDS[self.kinds[0]]
            if each not in (fields.ID, fields.NAME, fields.GEOMETRY)
        ]

    @property
    def properties(self) -> Mapping[str, Attribute]:
        own = {each.key: Attribute(_TYPES.get(each.type, "string"), each.label) for each in self.fields}
        return {**_NAMES, **own, **(_SIGNAL if self.kinds == SIGNAL_KINDS else {}), **_PLACE, **VALIDITY}

    def values(self, placed: PlacedPart, location: Location | None) -> dict[str, Scalar]:
        """Return a feature's properties, and some more."""
        hit = to_hit(placed)
        return {
            **hit.model_dump(mode="json", exclude={"linear_elements"}),
            **{each.key: _value(placed.part, each) for each in self.fields},
            "element": hit.id,
            "type": signal_type(placed.part) if self.kinds == SIGNAL_KINDS else None,
            "located_by": location.located_by if location else None,
        }


def _value(part: Part, field: fields.Field) -> Scalar:
    entries = [entry for entry in part.entries if entry.tag == field.tag and entry.given]
    if not entries:
        return None
    if field.type in _TYPES:
        meaning = entry_meaning(part.kind, entries[0])
        return meaning if isinstance(meaning, float | bool) else None
    if field.type == "code":
        return " + ".join(entry_in_words(part.kind, entry) for entry in entries)
    return entries[0].given


TOPOLOGY_LAYERS = {
    name: TopologyLayer(name, name.replace("-", " ").capitalize(), description, kinds)
    for name, description, kinds in (
        ("linear-elements", "Pieces of track, each drawn from its origin.", (Kind.LINEAR_ELEMENT,)),
        ("net-relations", "Where two linear elements meet, and whether trains pass.", (Kind.NET_RELATION,)),
        ("switches", "Switches and crossings.", (Kind.SWITCH,)),
        ("signals", "Signals of every type, on running tracks or not.", SIGNAL_KINDS),
        ("level-crossings", "Where a road or a path crosses the tracks.", (Kind.LEVEL_CROSSING,)),
        ("bridges", "Bridges that carry tracks.", (Kind.BRIDGE,)),
        ("kilometre-posts", "The posts from which places on a line are measured.", (Kind.KILOMETRE_POST,)),
        (
            "radio-block-centres",
            "The ETCS centres, with the tracks that they control.",
            (Kind.RADIO_BLOCK_CENTRE,),
        ),
        ("special-areas", "Powerless sections, non-stopping areas and the like.", (Kind.SPECIAL_AREA,)),
    )
}
