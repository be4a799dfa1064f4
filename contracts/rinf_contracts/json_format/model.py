"""The objects of the JSON dataset format. The JSON Schema is generated from them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from rinf_contracts.connections import Direction
from rinf_contracts.topology.references import NetReference

USUAL_VERSION = "1.0"
"""The default for the version that the XML schema requires beside the country code."""

Scalar = str | bool | int | float
Number = str | int | float
_Attributes = Annotated[dict[str, str], Meta(description="XML attributes, by `name` or `{namespace}name`.")]
_Text = Annotated[str | None, Meta(description="The text inside the XML element.")]
_Namespace = Annotated[str | None, Meta(description="The XML namespace, where it is not the dataset's.")]


class Object(Struct, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Statement(Object):
    """A value with its applicability (Y unless stated), its label, or the set that ties it to others."""

    value: Scalar | None = None
    applicability: Literal["Y", "N", "NYA"] | None = None
    label: str | None = None
    set: str | None = None


class VerbatimEntry(Object):
    """Any XML element, kept verbatim. With no `tag`, it is the usual parameter element of its part."""

    tag: str | None = None
    id: str | None = None
    applicability: str | None = None
    value: str | None = None
    label: str | None = None
    set: str | None = None
    attributes: _Attributes = {}
    text: _Text = None
    children: "list[VerbatimEntry]" = []
    namespace: _Namespace = None
    subset: Annotated[str | None, Meta(description="The subset that the entry was copied from.")] = None


class Country(Object):
    """The Member State's code, and the version that RINF XML states beside it."""

    code: str | None = None
    version: str | None = None


class Position(Object):
    """A geographic position in decimal degrees, WGS 84."""

    latitude: Number | None = None
    longitude: Number | None = None


class Portal(Position):
    """Where a tunnel starts or ends: decimal degrees, and the line's kilometre."""

    km: Number | None = None


class RailwayLocation(Object):
    """A kilometre on a line."""

    line: Number | None = None
    km: Number | None = None


Given = Scalar | Statement
_Field = Given | None
_Id = Annotated[
    Number | Statement | None, Meta(description="Identifies it among its kind. Padding is significant.")
]
_Manager = Annotated[_Field, Meta(description='The infrastructure manager\'s code, such as "0054".')]
_Geometry = Annotated[_Field, Meta(description="Well-known text (WKT), longitude first.")]
_Day = Annotated[str | None, Meta(description="A day of validity, as YYYY-MM-DD. Both ends are included.")]
_Subsets = Annotated[
    list[str], Meta(description="The subsets whose parameters it shares. Its own win, then the first listed.")
]
_Inherit = Annotated[bool, Meta(description="False if `entries` already holds the entries of its subsets.")]


class Described(Object, kw_only=True):
    parameters: Annotated[
        dict[str, Given | list[Given]],
        Meta(description="By number, XML ID or vocabulary property. A list repeats the parameter."),
    ] = {}
    not_applicable: Annotated[list[str], Meta(description="The parameters that do not apply (N).")] = []
    not_yet_available: Annotated[list[str], Meta(description="Parameters not yet available (NYA).")] = []
    entries: Annotated[list[VerbatimEntry], Meta(description="What the other keys cannot express.")] = []
    attributes: _Attributes = {}
    text: _Text = None
    namespace: _Namespace = None


class Dated(Described, kw_only=True):
    valid_from: _Day = None
    valid_until: _Day = None


class Located(Dated, kw_only=True):
    references: Annotated[list[NetReference], Meta(description="Where it lies on the linear elements.")] = []


class Subset(Described):
    """Common characteristics that several tracks share."""

    id: _Id = None


class Signal(Located):
    """A signal on a running track."""

    name: _Id = None
    geometry: _Geometry = None


class Facility(Located):
    """A platform, or a tunnel in an operational point."""

    id: _Id = None
    manager: _Manager = None


class SectionTunnel(Facility):
    """A tunnel on a section of line."""

    start: Portal | None = None
    end: Portal | None = None


class Siding(Facility):
    """A track that is not used for train service movements."""

    tunnels: list[Facility] = []


class PointTrack(Facility):
    """A running track in an operational point."""

    subsets: _Subsets = []
    inherit: _Inherit = True
    tunnels: list[Facility] = []
    platforms: list[Facility] = []
    signals: list[Signal] = []


class SectionTrack(Located):
    """A running track of a section of line."""

    id: _Id = None
    direction: Annotated[_Field, Meta(description="The normal running direction: a code or its label.")] = (
        None
    )
    geometry: _Geometry = None
    subsets: _Subsets = []
    inherit: _Inherit = True
    tunnels: list[SectionTunnel] = []
    signals: list[Signal] = []


class AdjoiningTrack(Object):
    """A track of a section that starts or ends at the point."""

    line: str | int
    start: str | int
    end: str | int
    track: str | int


_End = Annotated[
    str | int | AdjoiningTrack | None,
    Meta(description="The ID of a track or siding of this point, or a track of an adjoining section."),
]


class Connection(Dated):
    """A way from one track to another inside an operational point (1.2.4.1)."""

    id: _Id = None
    start: _End = field(default=None, name="from")
    end: _End = field(default=None, name="to")
    direction: Annotated[Direction, Meta(description="`forward` runs only from `from` to `to`.")] = "both"


class Rules(Dated):
    """The local rules and restrictions of an operational point."""


class OperationalPoint(Located):
    """An operational point, for one period of validity."""

    id: _Id = None
    name: _Field = None
    type: Annotated[_Field, Meta(description='A code or its label, such as "station".')] = None
    taf_tap_code: _Field = None
    gauge_changeover: _Field = None
    position: Position | None = None
    railway_locations: list[RailwayLocation] = []
    tracks: list[PointTrack] = []
    sidings: list[Siding] = []
    rules: list[Rules] = []
    connections: list[Connection] = []
    manager: _Manager = None


class Section(Located):
    """A section of line between two operational points, for one period of validity."""

    line: _Id = None
    start: _Id = None
    end: _Id = None
    manager: _Manager = None
    length_km: _Field = None
    nature: Annotated[_Field, Meta(description="A code or its label: a regular section, or a link.")] = None
    tracks: list[SectionTrack] = []


class LinearElement(Dated):
    """A piece of track without a branch. Its geometry starts at its origin."""

    id: _Id = None
    name: _Field = None
    length_m: _Field = None
    geometry: _Geometry = None


class NetRelation(Dated):
    """The place where an end of one linear element meets an end of another."""

    id: _Id = None
    name: _Field = None
    element_a: _Field = None
    at_origin_of_a: _Field = None
    element_b: _Field = None
    at_origin_of_b: _Field = None
    navigability: Annotated[_Field, Meta(description="`Both`, `AB`, `BA` or `None`.")] = None


class PositioningSystem(Dated):
    """A linear referencing system: the kilometres of one line."""

    id: _Id = None
    name: _Field = None
    line: _Field = None


class Installation(Located):
    """A switch, a level crossing or a bridge."""

    id: _Id = None
    name: _Field = None
    manager: _Manager = None
    geometry: _Geometry = None


class KilometrePost(Installation):
    """A kilometre post of a positioning system."""

    system: Annotated[_Field, Meta(description="The ID of its positioning system.")] = None
    km: _Field = None
    measured_distance_m: _Field = None


class FreeStandingSignal(Installation):
    """A signal that stands on no running track, such as one on a siding."""


class RadioBlockCentre(Installation):
    """A radio block centre, with the area that it controls."""

    rbc_id: _Field = None
    phone: _Field = None


class SpecialArea(Installation):
    """An area with a special condition, such as a non-stopping area."""

    types: list[Given] = []


class OtherElement(Installation):
    """An instance of any other class of ERA's vocabulary."""

    class_name: _Field = field(default=None, name="class")


class Dataset(Dated):
    """A full dataset of the Register of Infrastructure."""

    schema: Annotated[str | None, Meta(description="For editors. It is not stored.")] = field(
        default=None, name="$schema"
    )
    country: str | Country | None = None
    subsets: list[Subset] = []
    operational_points: list[OperationalPoint] = []
    sections: list[Section] = []
    linear_elements: list[LinearElement] = []
    net_relations: list[NetRelation] = []
    positioning_systems: list[PositioningSystem] = []
    kilometre_posts: list[KilometrePost] = []
    switches: list[Installation] = []
    level_crossings: list[Installation] = []
    bridges: list[Installation] = []
    signals: list[FreeStandingSignal] = []
    radio_block_centres: list[RadioBlockCentre] = []
    special_areas: list[SpecialArea] = []
    other_elements: list[OtherElement] = []
