"""The response models of a route."""

from datetime import date, datetime
from operator import not_

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, computed_field

from rinf_query.planning.fingerprint import NO_VERDICT, Fingerprint, digest
from rinf_query.planning.query import Direction, Measure
from rinf_query.planning.routes.passages import Covers, LegPassage
from rinf_query.planning.routes.track_paths.models import TrackPath


class _Response(BaseModel):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)


class RoutePoint(_Response):
    id: str = Field(description="The unique ID of the operational point.")
    name: str | None = Field(description="Null if no dataset describes the point.")
    latitude: float | None
    longitude: float | None

    def __str__(self) -> str:
        return f"{self.name} ({self.id.strip()})" if self.name else self.id.strip()


class RouteSection(_Response):
    dataset: str
    line: str
    start: str = Field(description="As submitted: the route may run from the end to the start.")
    end: str


class LegParameter(_Response):
    number: str = Field(description="The parameter's number in the law.")
    name: str
    values: list[str | None] = Field(description="Each entry as submitted. Empty if there is none.")
    in_words: str | None = Field(description="For people, such as '100 km/h'. Null if there is no entry.")


class LegRestriction(_Response):
    id: str = Field(description="Of the temporary speed restriction, in the section's dataset.")
    speed_kmh: int
    from_m: float = Field(description="Where the train meets it, in metres from the leg's beginning.")
    to_m: float = Field(description="Where it ends, or the leg does.")
    estimated: bool = Field(description="Whether the metres are in proportion to kilometres that jump.")
    extent: str = Field(description="The whole restriction's ends in words, such as 'km 4.200 to km 12.000'.")
    valid_until: date | None = Field(description="Its last day, if it has one.")
    long_term: bool
    note: str
    times: str | None = Field(
        default=None,
        exclude_if=not_,
        description="When it applies, in words and in UTC, if it begins or ends within a day.",
    )


class Leg(_Response):
    from_: RoutePoint = Field(validation_alias="from", serialization_alias="from")
    to: RoutePoint
    section: RouteSection
    track: str = Field(description="The ID of the section's track that the route uses.")
    length_km: float | None = Field(description="Null if it is negative or unreadable, which counts as 0.")
    cumulative_km: float = Field(description="From the point of departure to the end of this leg.")
    maximum_speed: float | None = Field(description="The track's maximum permitted speed, in km/h.")
    against_normal_direction: bool = Field(description="Whether trains normally run the other way here.")
    is_link: bool = Field(description="A link section has no track parameters.")
    point_tracks: list[str] = Field(
        description="The tracks of the point `to` that lead to the next leg, where it describes connections."
    )
    parameters: list[LegParameter] = Field(description="Those that were asked for.")
    speed_restrictions: list[LegRestriction] = Field(
        default_factory=list,
        description="The temporary ones for this track, direction and day, in running order.",
    )
    covers: Covers = Field(
        default="section",
        description="`part` starts or ends at a point inside the section. `no_section` runs on linear elements "
        "that belong to none: its section and track have empty names. Both are measured along the elements.",
    )


class Reversal(_Response):
    point: RoutePoint
    km: float = Field(description="From the point of departure.")
    after_leg: int | None = Field(
        description="The index of the leg before it. Null in the point of departure."
    )
    track: str | None = Field(default=None, description="The point's track or siding, if it is known.")
    dataset: str | None = Field(default=None, description="Of the linear element.")
    element: str | None = Field(
        default=None, description="The ID of the linear element. Null without topology."
    )
    offset_m: float | None = Field(default=None, description="From that element's origin.")

    def __str__(self) -> str:
        track = f", on track {self.track}" if self.track else ""
        return f"The train reverses in {self.point}{track}, at km {self.km:,.3f}"


class Itinerary(_Response):
    length_km: float = Field(description="The sum of the sections' lengths.")
    running_minutes: float = Field(
        description="At the lowest of the track's, a restriction's and the train's maximum speed, without "
        "the time for stops: a lower bound. The route of a check also keeps to each `speed_limit_kmh` on its sections."
    )
    legs: list[Leg] = Field(description="One for each section, in running order.")
    warnings: list[str] = Field(description="What in the data makes the figures less certain.")
    reversals: list[Reversal] = Field(
        default=[], description="Where the train changes its direction of travel."
    )
    path: TrackPath | None = Field(default=None, description="Null if the route runs on no linear element.")
    _passages: list[LegPassage] = PrivateAttr(default_factory=list)

    @property
    def passages(self) -> list[LegPassage]:
        """One passage for each leg. A route that was read back from JSON has none."""
        return self._passages


class Route(Itinerary):
    from_: RoutePoint = Field(validation_alias="from", serialization_alias="from")
    to: RoutePoint
    via: list[RoutePoint]
    stops: list[RoutePoint] = Field(default=[], description="Where the train stops between its ends.")
    on: date = Field(description="The day on which the data applies.")
    known_at: datetime | None = Field(description="Null for the present.")
    direction: Direction
    by: Measure
    dataset_versions: dict[str, int] = Field(
        description="The version of each dataset that the response uses."
    )
    alternatives: list[Itinerary] = Field(description="Other routes, the best first.")

    @computed_field(  # type: ignore[prop-decorator]
        description="Changes with the way, the tracks and the conditions, and not with a version that leaves them "
        "as they are. Give it as `expected` to seal, print or watch this very route."
    )
    @property
    def fingerprint(self) -> str:
        legs, path = self.legs, self.path
        way = digest(self.from_.id, [(leg.to.id, leg.section.line, leg.length_km) for leg in legs])
        tracks = digest(
            [(leg.track, leg.point_tracks) for leg in legs],
            path and [[each["tracks"] for each in path.legs], [each["tracks"] for each in path.points]],
            path and path.stretches(),
        )
        conditions = digest(
            [(leg.maximum_speed, leg.against_normal_direction, leg.speed_restrictions) for leg in legs],
            [(each.point.id, each.km, each.track) for each in self.reversals],
            [stop.id for stop in self.stops],
            self.warnings,
        )
        return str(Fingerprint(NO_VERDICT, round(self.length_km * 1000), (way, tracks, conditions)))
