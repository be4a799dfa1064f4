"""Structures, and the conditions along the track."""

from enum import StrEnum
from typing import Literal

from pydantic import Field

from rinf_contracts.etcs.places import DirectedSpot, Direction, Label, Metres, Speed, Spot, Stretch

LoadCategory = Literal["A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4xL", "E4", "E5"]


class Platform(Stretch):
    """A platform edge."""

    longest_train_m: Metres | None = None
    """The longest passenger train that stops here, if not that of the line (3.17.3 b)."""
    forward_start_m: Metres | None = None
    """Where the front of most trains stands before they depart forward, in metres along the track (3.11.5)."""
    backward_start_m: Metres | None = None
    """Where the front of most trains stands before they depart backward, in metres along the track."""


class Tunnel(Stretch):
    tunnel_id: Label | None = None
    """Its ID in the register, which its entries for several tracks share. By default its `id`."""
    non_stopping: bool = True
    """The passenger emergency brake must not stop a train in it (3.12.14)."""


class Bridge(Stretch):
    big_metal_mass: bool = False
    """Its steel lies so near the rails that it disturbs the reading of balises (3.17.13)."""
    non_stopping: bool = False
    """The passenger emergency brake must not stop a train on it (3.12.14)."""


class TrackArea(Stretch):
    kind: Literal["non_stopping", "radio_hole", "reversing"]
    """No stopping outside tunnels and bridges (3.12.14), no radio (3.12.15), or mode RV allowed (3.12.17)."""


class LevelCrossing(Spot):
    """A level crossing on one track, placed at its axis."""

    width_m: Metres = 0
    """Its extent along the track. Each edge lies half of this from the axis."""
    protected: bool = True
    """It has a warning system (PZZ)."""
    name: Label | None = None
    """Its number, which its entries for several tracks share."""


class BufferStop(Spot):
    kind: Literal["fixed", "dynamic"] = "fixed"
    """A `dynamic` buffer stop gives way when hit, and a `fixed` one does not."""


class DetectionPoint(Spot):
    """A boundary of a train detection section."""

    kind: Literal["insulated_joint", "axle_counter"] = "axle_counter"
    """What detects the train."""


class ReturnPoint(DirectedSpot):
    """A place where trains regularly turn back. Its direction is that of the return journey."""

    kind: Literal["stop", "siding", "banking"] = "stop"
    """A stop, a siding or loading point (3.2.1 n), or where banking engines turn back (3.2.1 q)."""


class StateBorder(DirectedSpot):
    """The state border. Its direction is that of trains that leave the country."""


class AxleLoadLimit(Stretch):
    """A row of table 12 of the line's tables (3.9.4)."""

    category: LoadCategory
    """The line category of column 2."""
    speed_kmh: Speed
    """The speed of column 2."""
    unrestricted_category: LoadCategory | None = None
    """The category of column 3: trains up to it are not restricted."""
    direction: Direction | None = None
    """The direction that it applies to. By default both."""


class Gradient(Stretch):
    per_mille: float = Field(ge=-254, le=254, strict=True)
    """Positive where the track climbs from its start to its end."""


class TractionSignKind(StrEnum):
    PREPARE_TO_LOWER = "prepare_to_lower"
    LOWER_PANTOGRAPH = "lower_pantograph"
    RAISE_PANTOGRAPH = "raise_pantograph"
    SYSTEM_CHANGE = "system_change"
    NO_CONTACT_LINE = "no_contact_line"


class TractionSign(DirectedSpot):
    kind: TractionSignKind
    """What the sign says (3.12.1, 3.12.8)."""
    system: Label | None = None
    """At a `system_change`: the traction system that begins, such as `AC 25kV-50Hz`."""
    visibility_m: Metres | None = None
    """At a `prepare_to_lower`: the distance from which it must be visible."""
