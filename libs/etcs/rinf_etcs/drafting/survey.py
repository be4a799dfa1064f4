"""What a source says about its linear elements, in the terms of a layout, before any is placed on a track."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_topology.elements import End
from rinf_topology.network import Stretch

Fields = dict[str, str | float | bool | None]
"""Further fields of an object of the layout. Those that are None are left out."""


class SpotObject(NamedTuple):
    listing: str
    """The layout's list that it goes into."""
    name: str
    element: str
    offset_m: float
    fields: Fields
    forward: bool | None = None
    """For a directed object: whether it faces trains that leave the element's origin."""
    assumption: str | None = None


class StretchObject(NamedTuple):
    listing: str
    name: str
    stretches: list[Stretch]
    fields: Fields
    assumption: str | None = None


class SpeedLimit(NamedTuple):
    stretch: Stretch
    forward: bool | None
    kmh: int
    is_of_whole_track: bool = False
    """It is the register's maximum speed, which counts only where nothing more exact is known."""


class Slope(NamedTuple):
    stretch: Stretch
    per_mille: float
    """Rising away from the element's origin."""


class SwitchLeg(NamedTuple):
    ends: frozenset[End]
    is_straight: bool
    speed_kmh: int | None


class SwitchSpot(NamedTuple):
    name: str
    element: str
    offset_m: float


class KilometreMark(NamedTuple):
    offset_m: float
    system: str
    km: float


@dataclass
class Survey:
    spots: list[SpotObject] = field(default_factory=list)
    stretches: list[StretchObject] = field(default_factory=list)
    speeds: list[SpeedLimit] = field(default_factory=list)
    slopes: list[Slope] = field(default_factory=list)
    switches: list[SwitchSpot] = field(default_factory=list)
    legs: list[SwitchLeg] = field(default_factory=list)
    marks: dict[str, list[KilometreMark]] = field(default_factory=dict)
    """By linear element."""
    rbcs: list[Fields] = field(default_factory=list)
    line: Fields = field(default_factory=dict)
    main_tracks: list[Stretch] = field(default_factory=list)
    sidings: list[Stretch] = field(default_factory=list)
    """Those that belong to no point. The register's own are known by their kind."""
