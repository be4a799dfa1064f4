"""The parameters of a route query."""

from datetime import UTC, datetime, timedelta
from operator import not_
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from rinf_query.tables.moments import MomentQuery, read_instant

Direction = Literal["any", "normal"]
Measure = Literal["shortest", "fastest"]


_LONGEST_RUN = timedelta(days=7)


def _read_time(given: object) -> datetime:
    if len(str(given).strip()) <= len("2026-03-01"):
        raise ValueError("give a time, such as 2026-03-01T14:30+01:00. For a whole day, give `on`")
    return read_instant(given)


def _as_list(given: object) -> object:
    """Wrap a single text in a list, and drop the empty texts that forms send."""
    items = [given] if isinstance(given, str) else [] if given is None else given
    return [item for item in items if item != ""] if isinstance(items, list) else items


def _split_commas(given: object) -> object:
    items = _as_list(given)
    if isinstance(items, list) and all(isinstance(item, str) for item in items):
        return [name.strip() for item in items for name in item.split(",") if name.strip()]
    return items


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]
Places = Annotated[list[Name], BeforeValidator(_as_list)]
Names = Annotated[list[Name], BeforeValidator(_split_commas)]


class RouteQuery(MomentQuery):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)
    is_saved: ClassVar[bool] = False

    from_: Name = Field(alias="from", description="The ID or name of the point of departure.")
    to: Name = Field(description="The ID or name of the destination.")
    via: Places = Field(default=[], max_length=20, description="Points to pass, in order.")
    stops: Places = Field(
        default=[],
        max_length=100,
        description="Points at which the train stops on the way. Without `via`, the route passes them in order. "
        "With it, they must lie on the route.",
    )
    avoid: Places = Field(default=[], max_length=100, description="Points not to pass.")
    direction: Direction = Field(
        default="any", description="`normal` runs each track only in its normal running direction."
    )
    datasets: Names = Field(
        default=[], max_length=200, description="Keep to these datasets, such as `CZ,SK`."
    )
    by: Measure = Field(default="shortest", description="`fastest` goes by each track's maximum speed.")
    allow_reversal: bool = Field(
        default=True, description="False finds a route on which the train never reverses."
    )
    alternatives: int = Field(default=0, ge=0, le=5, description="How many other routes to look for.")
    parameters: Names = Field(
        default=[],
        max_length=50,
        description="Parameters to show on each leg, by number, XML ID or property.",
    )
    departs_at: Annotated[datetime, BeforeValidator(_read_time)] | None = Field(
        default=None,
        exclude_if=not_,
        description="With `arrives_at`: only the speed restrictions and closures between the two times count, and "
        "not all of the day's. A time without a zone is in UTC. It sets `on`.",
    )
    arrives_at: Annotated[datetime, BeforeValidator(_read_time)] | None = Field(
        default=None, exclude_if=not_, description="The latest arrival, within 7 days of `departs_at`."
    )

    @property
    def run(self) -> tuple[datetime, datetime] | None:
        return (self.departs_at, self.arrives_at) if self.departs_at and self.arrives_at else None

    @model_validator(mode="after")
    def _take_day_from_departure(self) -> Self:
        if self.departs_at or self.arrives_at:
            if not (run := self.run) or not timedelta(0) <= run[1] - run[0] <= _LONGEST_RUN:
                raise ValueError("Give both departs_at and arrives_at, in that order and within 7 days.")
            day = run[0].astimezone(UTC).date()
            if self.on not in (None, day):
                raise ValueError(f"departs_at is on {day} in UTC. Leave `on` out.")
            self.on = day
        return self
