"""Positions in a layout, each given as a track's id and metres from that track's start."""

from enum import StrEnum
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

_XML_TEXT = "^[^\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]*$"


def _refuse_truth_values(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


NO_TRUTH_VALUE = BeforeValidator(_refuse_truth_values)
"""Rejects booleans in integer fields. Strict mode would also reject 160.0, which JSON Schema allows."""

Label = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=_XML_TEXT)]
Metres = Annotated[float, Field(ge=0, le=1_000_000, strict=True)]
Length = Annotated[float, Field(gt=0, le=1_000_000, strict=True)]
Kilometre = Annotated[float, Field(ge=-10_000, le=10_000, strict=True)]
Speed = Annotated[int, Field(gt=0, le=600), NO_TRUTH_VALUE]
Identity = Annotated[int, Field(gt=-(10**15), lt=10**15), NO_TRUTH_VALUE]
"""A NID_* number. A value outside the ETCS range is accepted here, so that the check can report it as a finding."""

HIGHEST_IDENTITY = {"NID_BG": 16382, "NID_C": 1023, "NID_RBC": 16382}
"""NID_BG and NID_RBC have 14 bits, and their last value is reserved. NID_C has 10."""


class Part(BaseModel):
    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Direction(StrEnum):
    """The direction of travel: forward is from the track's start to its end, whichever way the kilometres run."""

    FORWARD = "forward"
    BACKWARD = "backward"

    @property
    def opposite(self) -> "Direction":
        return Direction.BACKWARD if self is Direction.FORWARD else Direction.FORWARD

    @property
    def sign(self) -> int:
        return 1 if self is Direction.FORWARD else -1


class Named(Part):
    id: Label
    """Names the object in findings. Unique within its list."""


class Spot(Named):
    """An object at one position on a track."""

    track: Label
    """The id of the track that it lies on."""
    at_m: Metres
    """Metres from the start of the track, measured along its axis."""


class DirectedSpot(Spot):
    """An object that concerns trains of one direction."""

    direction: Direction
    """The direction of the trains that it applies to."""


class Stretch(Named):
    """An object that extends along one track. List it once for each track that it covers."""

    track: Label
    """The id of the track that it lies on."""
    from_m: Metres
    """Its beginning, in metres from the start of the track."""
    to_m: Metres
    """Its end, in metres from the start of the track. More than `from_m`."""

    @property
    def length_m(self) -> float:
        return round(self.to_m - self.from_m, 3)

    def entry_m(self, direction: Direction) -> float:
        return self.from_m if direction is Direction.FORWARD else self.to_m

    def exit_m(self, direction: Direction) -> float:
        return self.entry_m(direction.opposite)

    def covers(self, spot: Spot) -> bool:
        return spot.track == self.track and self.from_m <= spot.at_m <= self.to_m
