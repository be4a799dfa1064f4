"""Signals, boards, borders and balise groups."""

from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rinf_contracts.etcs.places import (
    NO_TRUTH_VALUE,
    DirectedSpot,
    Direction,
    Identity,
    Label,
    Metres,
    Named,
    Speed,
    Spot,
)


class SignalKind(StrEnum):
    ENTRY = "entry"
    EXIT = "exit"
    ROUTE = "route"
    BLOCK = "block"
    PROTECTING = "protecting"
    DISTANT = "distant"
    SHUNTING = "shunting"


class Signal(DirectedSpot):
    kind: SignalKind
    """All but `distant` and `shunting` are main signals."""
    name: Label | None = None
    """What its plate says, such as `L1`. Unique within a station or section."""
    ends_routes: bool = True
    """A train route with a movement authority can end at it (3.17.3 a)."""
    starts_routes: bool = True
    """Routes can be set to and from it, so it bounds an opposing movement (3.10.6 e)."""
    all_trains_start: bool = False
    """Every train that passes it starts its journey there (3.17.3 b)."""
    needs_close_approach: bool = False
    """Trains must draw up as close to it as they can (3.17.12)."""

    @property
    def is_main(self) -> bool:
        return self.kind not in (SignalKind.DISTANT, SignalKind.SHUNTING)


class EndOfAuthority(DirectedSpot):
    """An end of authority where no main signal stands (3.2.1 k)."""

    absolute_stop: bool = False
    """It does the job of a main signal with an absolute stop, so it needs a stop marker (3.18.1)."""


class MarkerKind(StrEnum):
    STOP = "stop"
    LOCATION = "location"
    LEVEL_CHANGE = "level_change"
    LEVEL_ANNOUNCEMENT = "level_announcement"
    MANUAL_ENTRY = "manual_entry"
    LEVEL_EXIT = "level_exit"


class MarkerBoard(DirectedSpot):
    kind: MarkerKind
    """`stop` (3.18.1), `level_change` (3.18.2), `manual_entry` (3.18.3), `level_announcement` (3.18.4),
    `level_exit` (3.18.5) or `location` (3.18.6)."""
    name: Label | None = None
    """What its plate says. A stop marker has one, and a location marker has none."""
    justification: Label | None = None
    """Why a stop marker stands where 3.18.1 asks for none, as agreed with the infrastructure manager."""


class SpeedBoardKind(StrEnum):
    N = "n"
    UPPER_N = "upper_n"
    NS = "ns"
    NS_END = "ns_end"
    PROFILE_150 = "profile_150"
    PROFILE_150_END = "profile_150_end"


class SpeedBoard(DirectedSpot):
    """A speed limit from this position on. Where a track enters the layout, put the boards in force at its edge."""

    kind: SpeedBoardKind = SpeedBoardKind.N
    """A board N, upper N or NS, a step of the unsigned profile for 150 mm of cant deficiency, or an end."""
    speed_kmh: Speed | None = None
    """The speed shown. Only `ns_end` and `profile_150_end` have none."""
    front_only: bool = False
    """A train may speed up once its front has passed: the board bears a steam locomotive."""
    only_for: Literal["signal_visibility", "track_condition"] | None = None
    """The board stands only for this reason, so ETCS uses `design_speed_kmh` instead (3.9.1)."""
    design_speed_kmh: Speed | None = None
    """The speed that the track is designed for. Needed with `only_for`."""
    fits_crossing_approaches: bool = True
    """At a `profile_150`: the level crossings' approach sections let it serve 270 mm too (3.9.1 d ii)."""

    @model_validator(mode="after")
    def _has_its_speeds(self) -> Self:
        ends = self.kind in (SpeedBoardKind.NS_END, SpeedBoardKind.PROFILE_150_END)
        if ends != (self.speed_kmh is None):
            raise ValueError(f"a board of kind {self.kind} {'takes no' if ends else 'needs a'} speed_kmh")
        if self.only_for and self.design_speed_kmh is None:
            raise ValueError("a board with only_for needs a design_speed_kmh")
        return self


class LevelBorder(DirectedSpot):
    """Where trains of one direction enter or leave the level 2 area."""

    kind: Literal["entry", "exit"]
    """Whether they enter or leave."""
    automatic: bool = True
    """At an entry: trains switch to level 2 on the move. If not, they switch in the station (3.4.7)."""
    other_level: Literal["0", "ntc", "1"] = "ntc"
    """The level outside the area."""
    announced_m: Metres | None = None
    """At an exit: how far ahead of the border the driver is told of it (3.5.5, 3.5.6)."""
    authority_beyond_m: Metres | None = None
    """At an exit: how far beyond the border the authority and track description reach (3.5.1)."""
    gives_end_speed: bool = False
    """At an exit: the authority states the speed allowed at its end (3.5.1)."""
    class_b_speed_kmh: Speed | None = None
    """At an exit: the limit given to trains that switch to the class B system (3.5.2)."""
    unfitted_speed_kmh: Speed | None = None
    """At an exit: the limit given to trains that switch to level 0 (3.5.3)."""
    justification: Label | None = None
    """At an exit: why it cannot lie a train's length beyond the last switch or rise in speed (3.5.4)."""


class Rbc(Named):
    """A radio block centre."""

    nid_rbc: Identity | None = None
    """Its NID_RBC, from 0 to 16382."""
    phone: Label | None = None
    """Its NID_RADIO."""
    control_areas: list[Label] = []
    """The remote control (DOZ) areas that it reaches into (3.6.1)."""


class RbcBorder(DirectedSpot):
    """Where trains of one direction are handed over from one RBC to another."""

    from_rbc: Label
    """The id of the RBC that hands over."""
    to_rbc: Label
    """The id of the RBC that accepts."""
    short_section: bool | None = None
    """Whether the line between its two stations counts as short (3.6.6). Omit it if unknown."""
    justification: Label | None = None
    """Why it does not lie where 3.6.5 and 3.6.6 recommend, as agreed with the infrastructure manager."""


class BaliseFunction(StrEnum):
    LEVEL_ANNOUNCEMENT = "level_announcement"
    LEVEL_TRANSITION = "level_transition"
    START_OF_MISSION = "start_of_mission"
    RBC_HANDOVER = "rbc_handover"
    BIG_METAL_MASS = "big_metal_mass"
    KILOMETRAGE = "kilometrage"
    KILOMETRAGE_CHANGE = "kilometrage_change"
    PRIORITY_TABLE = "priority_table"
    NATIONAL_VALUES = "national_values"
    VIRTUAL_BALISE_COVER = "virtual_balise_cover"


class BaliseGroup(Spot):
    nid_bg: Identity
    """Its NID_BG, from 0 to 16382. Unique within a NID_C."""
    nid_c: Identity | None = None
    """Its NID_C, if not that of the line."""
    balises: Annotated[int, Field(ge=1, le=8), NO_TRUTH_VALUE] = 1
    """How many balises it has. Two or more tell a train its direction."""
    duplicated: bool | None = None
    """Whether its balises duplicate one another (3.17.15 d). Omit it if unknown."""
    directional: bool = False
    """It gives different information to the two directions (3.17.15 a)."""
    direction: Direction | None = None
    """Its nominal direction."""
    functions: list[BaliseFunction] = []
    """What it transmits, beyond its identity."""
    ice_protection: bool | None = None
    """Whether it is protected against ice that falls from trains (3.17.16). Omit it if unknown."""
    leu: Label | None = None
    """The lineside electronic unit of a switchable group."""
    fastening: Label | None = None
    """How its balises are fastened (4.1.9)."""
    near: Label | None = None
    """The designation of the main signal or switch at which it lies (4.1.9)."""
    justification: Label | None = None
    """Why it departs from a recommendation, as agreed with the infrastructure manager."""
