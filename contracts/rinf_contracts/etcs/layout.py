"""The layout of an ETCS level 2 line: the data of clause 3.2.1."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from rinf_contracts.etcs import lineside, signalling
from rinf_contracts.etcs.places import Identity, Label, Length, Metres, Named, Part, Speed, Spot, Stretch
from rinf_contracts.etcs.references import refuse_broken_references
from rinf_contracts.etcs.tracks import Joint, KilometrageJump, Section, Station, Switch, Track

MAX_LAYOUT_BYTES = 5 * 1024 * 1024

ValueName = Annotated[str, StringConstraints(pattern="^CZ_[A-Z0-9_]{1,40}$")]


class Line(Part):
    """Properties of the whole line. A rule that needs an omitted property is reported as not checked."""

    id: Label | None = None
    """The national line ID in the register."""
    speed_kmh: Speed | None = None
    """The line speed."""
    block_system: Literal["automatic_block", "block_posts", "none"] | None = None
    """Automatic block, another system with block signals, or none between stations."""
    braking_distance_m: Length | None = None
    """The braking distance of the line."""
    longest_train_m: Length | None = None
    """The length of the longest train to design for."""
    longest_passenger_train_m: Length | None = None
    """The length of the longest passenger train to design for."""
    etcs_level: int = Field(2, ge=1, le=3)
    """The ETCS level."""
    etcs_version: Label | None = None
    """The system version M_VERSION, such as `2.1`."""
    etcs_baseline: Label | None = None
    """The baseline, by the register's code or label."""
    class_b_system: Label | None = None
    """The class B train protection system, by the register's code or label, such as `LS`."""
    nid_c: Identity | None = None
    """The NID_C of the balise groups and RBCs, from 0 to 1023."""
    automatic_track_ahead_free: bool = False
    """The RBC finds by itself that the track ahead of a leaving train is free (ATAF, 3.18.6)."""
    unfitted_speed_kmh: Speed | None = None
    """The national value for mode UN (3.5.3)."""
    pantograph_warning_m: Metres | None = None
    """How far ahead of "lower pantograph" the operating rules put its warning sign (3.12.8 b)."""
    pantograph_visibility_m: Metres | None = None
    """From how far that warning sign must be visible, unless the sign states its own (3.12.1 a ii)."""
    pantograph_announcement_m: Metres | None = None
    """How far ahead SUBSET-040 requires a powerless section to be announced on this line (3.12.1 a i)."""


class Layout(Part):
    """The engineering data of an ETCS level 2 line."""

    name: Label | None = None
    """The name of the line or project."""
    dataset: Label | None = None
    """The register's dataset that holds its points and sections."""
    line: Line = Field(default_factory=Line)
    """Properties of the whole line."""
    values: dict[ValueName, Metres] = {}
    """The CZ_* values by name: speeds in km/h, distances in metres."""
    stations: list[Station] = []
    """Stations and stops, tied to the register's operational points."""
    sections: list[Section] = []
    """The lines between stations, tied to the register's sections of line."""
    tracks: list[Track] = Field(min_length=1)
    """The tracks on which everything else is placed."""
    joints: list[Joint] = []
    """Where one track continues another."""
    switches: list[Switch] = []
    """Where a track branches off another."""
    kilometrage_jumps: list[KilometrageJump] = []
    """Changes of kilometrage."""
    signals: list[signalling.Signal] = []
    """Main, distant and shunting signals."""
    ends_of_authority: list[signalling.EndOfAuthority] = []
    """Ends of authority away from main signals."""
    marker_boards: list[signalling.MarkerBoard] = []
    """The fixed boards of ETCS."""
    speed_boards: list[signalling.SpeedBoard] = []
    """Speed boards, and the profile for 150 mm of cant deficiency."""
    axle_load_limits: list[lineside.AxleLoadLimit] = []
    """Speeds that depend on axle load."""
    gradients: list[lineside.Gradient] = []
    """Gradients."""
    platforms: list[lineside.Platform] = []
    """Platform edges."""
    tunnels: list[lineside.Tunnel] = []
    """Tunnels."""
    bridges: list[lineside.Bridge] = []
    """Bridges over 100 m long, and steel bridges."""
    big_metal_masses: list[Stretch] = []
    """Steel structures other than bridges that disturb the reading of balises."""
    areas: list[lineside.TrackArea] = []
    """Non-stopping areas, radio holes and reversing areas."""
    level_crossings: list[lineside.LevelCrossing] = []
    """Level crossings."""
    derailers: list[Spot] = []
    """Derailers."""
    buffer_stops: list[lineside.BufferStop] = []
    """Buffer stops."""
    detection_points: list[lineside.DetectionPoint] = []
    """Insulated joints and axle counters."""
    return_points: list[lineside.ReturnPoint] = []
    """Where trains and banking engines turn back."""
    traction_signs: list[lineside.TractionSign] = []
    """Signs for electric traction."""
    state_borders: list[lineside.StateBorder] = []
    """Where a track crosses the state border."""
    level_borders: list[signalling.LevelBorder] = []
    """Entries to and exits from the level 2 area."""
    rbcs: list[signalling.Rbc] = []
    """Radio block centres."""
    rbc_borders: list[signalling.RbcBorder] = []
    """Borders between RBCs."""
    balise_groups: list[signalling.BaliseGroup] = []
    """Balise groups."""

    def lists(self) -> Iterator[tuple[str, list[Named]]]:
        """Yield the field name and the items of each list of objects that have ids."""
        for name, value in self:
            if isinstance(value, list) and name != "joints":
                yield name, value

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        refuse_broken_references(self)
        return self


def layout_schema() -> dict[str, object]:
    schema = Layout.model_json_schema()
    schema["properties"]["$schema"] = {"type": "string", "description": "For editors. It is not stored."}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
