"""Temporary speed restrictions. They belong to a dataset, but are not part of its versions or exports."""

from datetime import UTC, date, timedelta
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, StringConstraints, model_validator

from rinf_contracts.values import Period

RESTRICTION_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
_ONE_LINE = r"^[^\x00-\x1f\x7f]*$"

Name = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=_ONE_LINE)]
Kilometre = Annotated[float, Field(ge=-100_000, le=100_000, allow_inf_nan=False, strict=True)]
Metres = Annotated[float, Field(ge=0, le=100_000_000, allow_inf_nan=False, strict=True)]
Speed = Annotated[int, Field(ge=0, le=600, multiple_of=5, strict=True)]
RestrictedDirection = Literal["both", "forward", "backward"]


class RestrictionFields(BaseModel):
    """The fields of a restriction that an infrastructure manager can set, each of them optional."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    line: Name | None = Field(default=None, description="The line, as the dataset's sections name it.")
    layout: Name | None = Field(
        default=None,
        description="In place of `line`: an ETCS layout of the dataset. `tracks` are then the ids of its tracks, "
        "in order from the restriction's beginning to its end.",
    )
    tracks: list[Name] = Field(
        default=[],
        max_length=100,
        description="The tracks' IDs; all tracks if empty. If a track's ID changes along the way, give each ID.",
    )
    from_km: Kilometre | None = Field(default=None, description="The kilometre at which it begins.")
    to_km: Kilometre | None = Field(default=None, description="Where it ends. It may be the lower kilometre.")
    from_point: Name | None = Field(
        default=None,
        description="The ID of the operational point at which it begins. With `from_km`, a point next to that "
        "kilometre, for a line that has the kilometre twice.",
    )
    to_point: Name | None = Field(default=None, description="Like `from_point`, for its end.")
    from_at_m: Metres | None = Field(
        default=None,
        description="In a layout, in place of `from_km`: metres from the start of the first track.",
    )
    to_at_m: Metres | None = Field(default=None, description="Like `from_at_m`, on the last track.")
    direction: RestrictedDirection = Field(
        default="both", description="`forward` is for trains that run from its beginning to its end."
    )
    speed_kmh: Speed | None = Field(default=None, description="In steps of 5. At 0 the track is closed.")
    valid_from: date | None = Field(
        default=None, description="Its first day. By default the day on which it is imposed, in UTC."
    )
    valid_until: date | None = Field(default=None, description="Its last day. By default until it is lifted.")
    long_term: bool = Field(default=False, description="Whether it is due to the lasting state of the track.")
    note: Annotated[str, StringConstraints(max_length=500, pattern=_ONE_LINE)] = Field(
        default="", description="A public one-line note. It can be changed at any time, even after lifting."
    )


class RestrictionTerms(RestrictionFields):
    """A complete restriction, as its infrastructure manager submits it."""

    speed_kmh: Speed = Field(description="In steps of 5. At 0 the track is closed.")

    @property
    def ends(self) -> list[tuple[float | None, str | None, float | None]]:
        return [(self.from_km, self.from_point, self.from_at_m), (self.to_km, self.to_point, self.to_at_m)]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.line is None) == (self.layout is None):
            raise ValueError("Give either line or layout")
        if self.layout and not self.tracks:
            raise ValueError("Give the layout's tracks, in order from the beginning to the end")
        for end, (km, point, at_m) in zip(("from", "to"), self.ends, strict=True):
            if self.layout and (point is not None or (km is None) == (at_m is None)):
                raise ValueError(f"In a layout, give either {end}_km or {end}_at_m, and no {end}_point")
            if self.line and (at_m is not None or (km is None and point is None)):
                raise ValueError(f"On a line, give {end}_km or {end}_point, and no {end}_at_m")
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValueError(f"valid_until is before the first day, {self.valid_from}. Correct one of them")
        return self


class RestrictedSpan(BaseModel):
    """The part of one section that a restriction covers."""

    line: str = Field(description="The section's line, as submitted.")
    start: str = Field(description="The section's start, as submitted.")
    end: str = Field(description="The section's end, as submitted.")
    tracks: list[str] = Field(description="The tracks' IDs, as submitted. Empty for all tracks.")
    direction: RestrictedDirection = Field(description="`forward` is from the section's start to its end.")
    from_m: float = Field(description="Where it begins, in metres from the section's start.")
    to_m: float = Field(description="Where it ends, in metres from the section's start. At least `from_m`.")
    estimated: bool = Field(
        description="The section's kilometres do not fit its length, so an end inside it is placed in proportion."
    )
    managers: list[str] = Field(default=[], description="The code of the section's infrastructure manager.")

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.line, self.start, self.end


class LayoutSpan(BaseModel):
    """The part of one track of a layout that a restriction covers."""

    track: str = Field(description="The track's id in the layout.")
    from_m: float = Field(description="Where the restriction enters the track, in metres from its start.")
    to_m: float = Field(description="Where the restriction leaves the track, in metres from its start.")
    from_km: float
    to_km: float
    operational_point: str | None = Field(description="The ID of the register's point that the track is in.")
    line: str | None = Field(description="The layout's line in the register.")


class SpeedRestriction(RestrictionTerms):
    """A temporary speed restriction, as stored in the register."""

    dataset: str
    id: str = Field(description="Unique in the dataset, and never used again.")
    revision: int = Field(description="1 when imposed, and one more with each change.")
    changed_at: AwareDatetime = Field(description="When this revision was decided.")
    lifted_at: AwareDatetime | None = Field(default=None, description="From that day on it does not apply.")
    length_m: float = Field(description="Its length along the track, which may differ from the kilometres.")
    spans: list[RestrictedSpan] = Field(description="The parts of sections that it covers, in order.")
    layout_spans: list[LayoutSpan] = Field(default=[], description="The parts of layout tracks, in order.")

    @property
    def points(self) -> set[str]:
        """The operational points in which it lies on a layout's track."""
        return {span.operational_point for span in self.layout_spans if span.operational_point}

    @property
    def days(self) -> Period:
        last = self.valid_until or date.max
        if self.lifted_at:
            last = min(last, self.lifted_at.astimezone(UTC).date() - timedelta(days=1))
        return Period(self.valid_from or date.min, last)

    @property
    def extent(self) -> str:
        """Its two ends in words, such as 'km 4.200 to km 12.000'."""
        if self.layout_spans:
            return f"km {self.layout_spans[0].from_km:.3f} to km {self.layout_spans[-1].to_km:.3f}"
        return " to ".join(str(point) if km is None else f"km {km:.3f}" for km, point, _ in self.ends)

    def in_words(self) -> str:
        speed = f"{self.speed_kmh} km/h" if self.speed_kmh else "closed (0 km/h)"
        tracks = f"track {', '.join(self.tracks)}" if self.tracks else "all tracks"
        way = {"both": "both directions", "forward": "that way only", "backward": "the opposite way only"}
        days = f"from {self.valid_from}" + (f" to {self.valid_until}" if self.valid_until else "")
        where = f"in layout {self.layout}" if self.layout else f"on line {self.line}"
        return f"{speed} {where}, {tracks}, {self.extent}, {way[self.direction]}, {days}"
