"""Temporary speed restrictions. They belong to a dataset, but are not part of its versions or exports."""

from datetime import UTC, date, datetime, time, timedelta
from operator import not_
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

from rinf_contracts.values import Period

RESTRICTION_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
_ONE_LINE = r"^[^\x00-\x1f\x7f]*$"

Name = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=_ONE_LINE)]
Kilometre = Annotated[float, Field(ge=-100_000, le=100_000, allow_inf_nan=False, strict=True)]
Metres = Annotated[float, Field(ge=0, le=100_000_000, allow_inf_nan=False, strict=True)]
Speed = Annotated[int, Field(ge=0, le=600, multiple_of=5, strict=True)]
RestrictedDirection = Literal["both", "forward", "backward"]

_MINUTE = timedelta(minutes=1)
_YEARS = range(1900, 9999)


def _minute_before(instant: datetime) -> datetime:
    if instant.year not in _YEARS:
        raise ValueError(f"Give a year from {_YEARS[0]} to {_YEARS[-1]}")
    return instant.astimezone(UTC).replace(second=0, microsecond=0)


def _minute_after(instant: datetime) -> datetime:
    whole = _minute_before(instant)
    return whole if whole == instant else whole + _MINUTE


def _minute_text(instant: datetime) -> str:
    return f"{instant.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


# A plain array in the schema, since generated clients handle tuples badly.
_Position = Annotated[tuple[float, float], WithJsonSchema({"type": "array", "items": {"type": "number"}})]


class RestrictionFields(BaseModel):
    """The fields of a restriction that an infrastructure manager can set, each of them optional."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    line: Name | None = Field(default=None, description="The line, as the dataset's sections name it.")
    layout: Name | None = Field(
        default=None,
        description="In place of `line`: an ETCS layout of the dataset. `tracks` are then the ids of its tracks, "
        "in order from the restriction's beginning to its end.",
    )
    point: Name | None = Field(
        default=None,
        exclude_if=not_,
        description="In place of `line`: the ID of an operational point. The restriction covers the whole of its "
        "`tracks` and `sidings`, or the whole point if neither is given.",
    )
    tracks: list[Name] = Field(
        default=[],
        max_length=100,
        description="The tracks' IDs; all tracks if empty. If a track's ID changes along the way, give each ID.",
    )
    sidings: list[Name] = Field(
        default=[], max_length=100, exclude_if=not_, description="With `point`: the IDs of its sidings."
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
    starts_at: Annotated[AwareDatetime, AfterValidator(_minute_before)] | None = Field(
        default=None,
        exclude_if=not_,
        description="The minute at which it begins, with a zone, such as 2027-03-01T22:00+01:00. It sets "
        "`valid_from` to that day in UTC.",
    )
    ends_at: Annotated[AwareDatetime, AfterValidator(_minute_after)] | None = Field(
        default=None,
        exclude_if=not_,
        description="The minute from which it no longer applies, with a zone. It sets `valid_until`.",
    )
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
        if sum(place is not None for place in (self.line, self.layout, self.point)) != 1:
            raise ValueError("Give either line or layout, or else point")
        if self.sidings and not self.point:
            raise ValueError("Give sidings only with point")
        if self.point and any(each is not None for end in self.ends for each in end):
            raise ValueError("In a point it covers whole tracks. Give no beginning and no end")
        if self.point and self.direction != "both":
            raise ValueError("In a point it holds in both directions. Give no direction")
        if self.layout and not self.tracks:
            raise ValueError("Give the layout's tracks, in order from the beginning to the end")
        for end, (km, point, at_m) in zip(("from", "to"), self.ends, strict=True):
            if self.layout and (point is not None or (km is None) == (at_m is None)):
                raise ValueError(f"In a layout, give either {end}_km or {end}_at_m, and no {end}_point")
            if self.line and (at_m is not None or (km is None and point is None)):
                raise ValueError(f"On a line, give {end}_km or {end}_point, and no {end}_at_m")
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValueError(f"valid_until is before the first day, {self.valid_from}. Correct one of them")
        if self.starts_at and self.ends_at and self.ends_at <= self.starts_at:
            raise ValueError(f"ends_at is not after {_minute_text(self.starts_at)}. Correct one of the times")
        return self


class SpanSurroundings(BaseModel):
    """A section as it was when a restriction was placed on it, by which its successor is found if it is replaced."""

    length_m: float
    other_tracks: list[str] = Field(description="The tracks that the restriction leaves alone.")
    beyond_start: list[str] = Field(description="The other points that the line leads to from its start.")
    beyond_end: list[str] = Field(description="Those from its end.")
    start_position: _Position | None = Field(
        default=None, exclude_if=not_, description="The longitude and latitude of its start."
    )
    end_position: _Position | None = Field(default=None, exclude_if=not_, description="Of its end.")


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
    surroundings: SpanSurroundings | None = Field(default=None, exclude_if=not_)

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


class PointSpan(BaseModel):
    """The tracks of one operational point that a restriction covers. With neither list, it covers them all."""

    point: str = Field(description="The point's ID, as submitted.")
    tracks: list[str] = Field(description="The IDs of its running tracks, as submitted.")
    sidings: list[str] = Field(description="The IDs of its sidings, as submitted.")
    other_tracks: list[str] = Field(
        default=[], description="The running tracks that it left alone when placed."
    )
    lines: list[str] = Field(default=[], description="The lines of the sections that end at the point.")
    managers: list[str] = Field(default=[], description="The codes of the tracks' infrastructure managers.")
    neighbours: list[str] = Field(
        default=[], exclude_if=not_, description="The points that its sections led to when it was placed."
    )
    position: _Position | None = Field(
        default=None, exclude_if=not_, description="The point's longitude and latitude at that time."
    )

    @property
    def is_whole(self) -> bool:
        return not (self.tracks or self.sidings)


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
    point_spans: list[PointSpan] = Field(
        default=[], exclude_if=not_, description="The tracks of operational points that it covers."
    )

    @property
    def points(self) -> set[str]:
        """The operational points in which it lies."""
        in_layout = {span.operational_point for span in self.layout_spans if span.operational_point}
        return in_layout | {span.point for span in self.point_spans}

    @property
    def days(self) -> Period:
        last = self.valid_until or date.max
        if self.lifted_at:
            last = min(last, self.lifted_at.astimezone(UTC).date() - timedelta(days=1))
        return Period(self.valid_from or date.min, last)

    def overlaps(self, first: datetime, last: datetime) -> bool:
        """Return whether it applies at any time from `first` to `last`."""
        begins = self.starts_at or datetime.combine(self.valid_from or date.min, time.min, UTC)
        ends = self.ends_at or datetime.combine(self.valid_until or date.max, time.max, UTC)
        ends = min(ends, self.lifted_at or ends)
        return begins <= last and max(first, begins) < ends

    @property
    def times(self) -> str:
        """When it applies in words, such as 'from 2027-03-01 21:00 UTC to 2027-03-02 04:00 UTC'."""
        begins = _minute_text(self.starts_at) if self.starts_at else self.valid_from
        ends = _minute_text(self.ends_at) if self.ends_at else self.valid_until
        return f"from {begins}" + (f" to {ends}" if ends else "")

    @property
    def extent(self) -> str:
        """Its two ends in words, such as 'km 4.200 to km 12.000', or its tracks in a point."""
        if self.point:
            named = (("track", self.tracks), ("siding", self.sidings))
            return " and ".join(f"{noun} {', '.join(ids)}" for noun, ids in named if ids) or "all tracks"
        if self.layout_spans:
            return f"km {self.layout_spans[0].from_km:.3f} to km {self.layout_spans[-1].to_km:.3f}"
        return " to ".join(str(point) if km is None else f"km {km:.3f}" for km, point, _ in self.ends)

    def in_words(self) -> str:
        speed = f"{self.speed_kmh} km/h" if self.speed_kmh else "closed (0 km/h)"
        if self.point:
            return f"{speed} in point {self.point}, {self.extent}, {self.times}"
        tracks = f"track {', '.join(self.tracks)}" if self.tracks else "all tracks"
        way = {"both": "both directions", "forward": "that way only", "backward": "the opposite way only"}
        where = f"in layout {self.layout}" if self.layout else f"on line {self.line}"
        return f"{speed} {where}, {tracks}, {self.extent}, {way[self.direction]}, {self.times}"
