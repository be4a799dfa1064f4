"""The tracks, how they connect, and their kilometrage."""

from enum import StrEnum
from typing import Literal

from pydantic import Field

from rinf_contracts.etcs.places import Direction, Kilometre, Label, Length, Named, Part, Speed, Spot


class Station(Named):
    """A station, stop or junction."""

    name: Label | None = None
    """Its name, as written in a balise list."""
    operational_point: Label | None = None
    """The unique OP ID of its operational point in the register."""
    passenger_trains_start: bool = False
    """Passenger trains start, reverse or change their leading vehicle here (3.11.5)."""
    near_state_border: bool = False
    """Drivers must be able to choose the neighbour's national system here (3.17.14)."""


class Section(Named):
    """The line between two stations."""

    name: Label | None = None
    """Its name, as written in a balise list."""
    line: Label | None = None
    """The national line ID of the register's section of line. By default that of the layout's `line`."""
    start: Label | None = None
    """The unique OP ID at the start of the register's section of line."""
    end: Label | None = None
    """The unique OP ID at its end."""


class TrackKind(StrEnum):
    LINE = "line"
    STATION = "station"
    CONNECTING = "connecting"
    SIDING = "siding"


class Track(Named):
    """A length of track. It runs on through the switches that lie on it."""

    length_m: Length
    """Its length along the axis."""
    kind: TrackKind = TrackKind.LINE
    """Open `line`, a `station` track for trains, a `connecting` track such as a crossover, or a `siding`."""
    main: bool = False
    """A main track of a station. Open line always counts as main (3.17.16)."""
    station: Label | None = None
    """The id of the station that it belongs to."""
    section: Label | None = None
    """The id of the section that it belongs to."""
    number: Label | None = None
    """Its track ID in the register's point or section, and its number in a balise list."""
    start_km: Kilometre = 0
    """The kilometre at its start."""
    kilometrage: Literal["rising", "falling"] = "rising"
    """Whether the kilometres rise or fall from its start to its end."""
    speed_kmh: Speed | None = None
    """The highest speed that its construction allows, if that is less than the speed boards show."""
    electrified: bool = True
    """It has a contact line."""
    rbc: Label | None = None
    """The id of the RBC at its start. RBC borders change it from there on."""
    trains_join: bool = False
    """Trains are joined on it (3.2.1 o)."""
    trains_split: bool = False
    """Trains are split on it, and may leave in opposite directions (3.2.1 p)."""
    turntable: bool = False
    """A siding that leads to a turntable (3.17.6)."""


class TrackEnd(Part):
    track: Label
    """The id of the track."""
    end: Literal["start", "end"]
    """Which of its two ends."""


class Joint(Part):
    """Two tracks that continue one another."""

    from_: TrackEnd = Field(alias="from")
    """The end of one track."""
    to: TrackEnd
    """The end of the other. Trains pass both ways."""

    model_config = Part.model_config | {"serialize_by_alias": True}


class Switch(Spot):
    """A switch, placed at its toe. A slip is two switches at one place that face opposite ways."""

    facing: Direction
    """The direction in which a train on `track` meets the toe first, and can take the branch."""
    branch: TrackEnd
    """The end of the track that branches off. That track is measured from, or up to, the toe."""
    fouling_m: Length
    """The distance from the toe to the fouling point, on either leg."""
    branch_speed_kmh: Speed
    """The speed through the branch."""
    straight_speed_kmh: Speed | None = None
    """The speed straight on, if the switch limits it."""
    name: Label | None = None
    """Its number in the station, as written in a balise list."""


class KilometrageJump(Spot):
    """A change of kilometrage, or the end of an abnormal hectometre."""

    km_after: Kilometre
    """The kilometre from which counting goes on, towards the end of the track."""
    kilometrage: Literal["rising", "falling"] | None = None
    """How the kilometres run from here, if that changes."""
