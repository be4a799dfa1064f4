"""Values that are calculated from a layout, as the requirements prescribe."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from rinf_contracts.etcs.lineside import LoadCategory
from rinf_contracts.etcs.places import Direction

CantDeficiency = Literal[100, 130, 150, 270]
SpeedSource = Literal["n", "upper_n", "profile_150", "ns", "switch", "track"]
Hazard = Literal[
    "fouling_point", "switch_toe", "derailer", "level_crossing", "opposing_signal", "buffer_stop"
]


class _FrozenModel(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, frozen=True)


class TrackPlace(_FrozenModel):
    """A position on a track, for trains of one direction."""

    track: str
    """The id of the track."""
    at_m: float
    """Metres from the start of the track."""
    km: float
    """Its kilometre."""
    direction: Direction
    """The direction of the trains concerned."""


class TrackExtent(_FrozenModel):
    """A part of one track, in the order in which a train passes it."""

    track: str
    """The id of the track."""
    direction: Direction
    """The direction of the trains concerned."""
    from_m: float
    """Where a train enters it, in metres from the start of the track."""
    to_m: float
    """Where a train leaves it. Less than `from_m` for the backward direction."""
    from_km: float
    """The kilometre at `from_m`."""
    to_km: float
    """The kilometre at `to_m`."""


class SpeedStep(TrackExtent):
    """A part of a static speed profile with one speed."""

    clause: str
    """The clause that gives the speed."""
    speed_kmh: int
    """The speed allowed."""
    source: SpeedSource
    """The kind of board that gives it, or the switch or track that allows less than the boards."""
    subject: str
    """The id of that board, switch or track."""
    signed_speed_kmh: int | None
    """What the board shows, where the design speed is used instead."""
    rise: Literal["front", "whole_train"] | None
    """If the speed rises here: how much of the train must have passed before it may accelerate."""


class SpeedProfile(_FrozenModel):
    """The static speed profile of one track, direction and band of cant deficiency (3.9.1)."""

    track: str
    """The id of the track."""
    direction: Direction
    """The direction of the trains concerned."""
    cant_deficiency_mm: CantDeficiency
    """The lower end of the band, which reaches up to the next."""
    steps: list[SpeedStep]
    """In the order of travel. There is none where no board is in force."""


class AxleLoadRestriction(TrackExtent):
    """Where heavy trains must run slower than the static speed profile allows."""

    clause: str
    """The clause of the requirements."""
    subject: str
    """The id of the axle load limit."""
    speed_kmh: int
    """The speed allowed."""
    categories: list[LoadCategory]
    """The line categories of the trains that it restricts."""
    cant_deficiencies_mm: list[CantDeficiency]
    """The bands of cant deficiency whose static speed is higher than this restriction."""


class _ObjectPlace(TrackPlace):
    clause: str
    """The clause of the requirements."""
    subject: str
    """The id of the object at this place."""


class DangerPoint(_ObjectPlace):
    """The danger point behind the end of authority at this place."""

    kind: Hazard | None
    """The kind of object that forms the danger point. Null if the next main signal comes first."""
    formed_by: str | None = None
    """The id of that object."""
    distance_m: float | None = None
    """Its distance from the end of authority."""
    place: TrackPlace | None = None
    """Where it lies."""


class AuthorityEnd(_ObjectPlace):
    """The first end of authority that is far enough along one route."""

    speed_kmh: int
    """The line speed, or from a station track the speed of the departure route."""
    further_than_m: float
    """The distance that this speed requires."""
    distance_m: float
    """Its distance from the balise group."""


class ShortestAuthority(_ObjectPlace):
    """How far the RBC must be able to give an authority from the balise group at this place."""

    length_m: float
    """The greatest distance among `ends`."""
    ends: list[AuthorityEnd]
    """One for each end that some route needs, nearest first."""


class CrossingRestriction(_ObjectPlace):
    """The temporary speed restriction before the level crossing at this place, while its warning system has failed."""

    speed_kmh: float
    """The speed allowed: the value CZ_V_LXF."""
    length_m: float
    """The length of the restriction, which ends at the crossing's axis: the value CZ_D_LXF."""
    front_only: bool = True
    """Whether it applies to the front of the train only."""
    extents: list[TrackExtent]
    """The track that it covers, on every approach to the crossing."""
    staff_responsible_within_m: float | None
    """A train in mode SR gets the restriction when it is nearer than this: the value CZ_D_LXSR."""


class Announcement(_ObjectPlace):
    """Where the driver is told of the track condition that begins at this place."""

    kind: Literal["lower_pantograph", "non_stopping"]
    """The track condition that is announced."""
    distance_m: float
    """How far ahead it is announced."""
    points: list[TrackPlace]
    """The announcement point on each approach."""
    ends: list[TrackPlace]
    """Where the condition ends. There is no end for a train that leaves the contact line."""
    traction_changes: list[TrackPlace] = []
    """Where the new traction system is taken to begin."""


class NotDerived(_FrozenModel):
    """A value that cannot be calculated, because the layout lacks an input."""

    derivation: str
    """The list that it would be in, such as `danger_points`."""
    clause: str
    """The clause of the requirements."""
    missing: str
    """What the layout would have to state, such as a CZ_* value."""
    subjects: list[str] = []
    """The ids of the objects concerned, unless all are."""


class Derived(_FrozenModel):
    speed_profiles: list[SpeedProfile] = []
    """Static speed profiles (3.9.1)."""
    axle_load_restrictions: list[AxleLoadRestriction] = []
    """The axle load speed profile (3.9.4)."""
    danger_points: list[DangerPoint] = []
    """Danger points (3.10.6)."""
    shortest_authorities: list[ShortestAuthority] = []
    """The shortest authorities that the RBC must be able to give (3.10.11)."""
    crossing_restrictions: list[CrossingRestriction] = []
    """Restrictions at failed level crossings (3.8.3)."""
    announcements: list[Announcement] = []
    """Announcements of lowered pantographs and non-stopping areas (3.12)."""
    not_derived: list[NotDerived] = []
    """The values that cannot be calculated, because the layout lacks an input."""
