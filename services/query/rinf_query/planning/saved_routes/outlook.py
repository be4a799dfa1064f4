"""A saved route's outlook, which is its verdict for each period from today on, and the changes between two."""

from collections.abc import Hashable, Mapping, Sequence
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from pydantic import BaseModel, Field

from rinf_compatibility.results import CheckOutcome, StretchResult
from rinf_query.planning.saved_routes.ways import Way, divergences, is_slowed

_SAME_KM = 0.001


class Verdict(StrEnum):
    """The verdict on a saved route, from the best to the worst."""

    UNCHECKED = "unchecked"
    """There is a route, and no train to check."""
    COMPATIBLE = "compatible"
    RESTRICTED = "restricted"
    UNKNOWN = "unknown"
    INCOMPATIBLE = "incompatible"
    NO_ROUTE = "no_route"

    @classmethod
    def _missing_(cls, value: object) -> "Verdict | None":
        """Take the spellings of a fleet check and of a check's rows too."""
        return {"no-route": cls.NO_ROUTE, "not_applicable": cls.COMPATIBLE}.get(str(value))

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)

    @property
    def blocks(self) -> bool:
        return self in (Verdict.INCOMPATIBLE, Verdict.NO_ROUTE)


class Obstacle(StretchResult):
    check: str = Field(description="The id of the check that found it.")
    name: str = Field(description="That check's title.")

    @property
    def key(self) -> Hashable:
        """What identifies it between checks. Missing data is everywhere, so that counts only by its check."""
        if self.outcome is CheckOutcome.UNKNOWN:
            return self.check
        return self.check, self.outcome, self.from_id, self.to_id, self.track_value, self.reason

    def is_same_as(self, other: "Obstacle", points: Mapping[str, float]) -> bool:
        """Return whether it differs only by these points, which were added, removed or renamed. Each has its km."""
        found, others = ((it.check, it.where, it.outcome, it.track_value, it.reason) for it in (self, other))
        if found != others or max(self.from_km, other.from_km) > min(self.to_km, other.to_km) + _SAME_KM:
            return False
        first, last = min(self.from_km, other.from_km), max(self.to_km, other.to_km)
        if self.where == "points" and any(first < km < last for km in points.values()):
            return True  # A point without tracks parts the findings on its neighbours.
        ends = ((self.from_id, other.from_id), (self.to_id, other.to_id))
        return all(a == b or a.strip() in points or b.strip() in points for a, b in ends)


class Alternative(Way):
    extra_km: float = Field(description="How much longer it is than the route.")
    verdict: Verdict = Field(description="On the alternative.")


class Standing(BaseModel):
    """A period in which a route's verdict, way and obstacles stay the same."""

    first_day: date = Field(description="The first day.")
    last_day: date | None = Field(default=None, description="Null if no end is known.")
    verdict: Verdict = Field(description="As of a route check, `no_route`, or `unchecked` without a train.")
    way: Way | None = Field(default=None, description="Null if there is no route.")
    why_no_route: str | None = Field(default=None, description="Where there is none.")
    obstacles: list[Obstacle] = Field(default=[], description="What lies behind the verdict.")
    alternative: Alternative | None = Field(
        default=None, description="The best way round what is incompatible."
    )
    seeking_alternative: bool = Field(
        default=False,
        description="After a change that hit many routes: whether that is still being looked for.",
    )

    @property
    def is_stranded(self) -> bool:
        return self.verdict.blocks and self.alternative is None and not self.seeking_alternative

    def is_like(self, other: "Standing") -> bool:
        is_known = not (self.seeking_alternative or other.seeking_alternative)
        if is_known and (self.alternative is None) != (other.alternative is None):
            return False
        return self.verdict == other.verdict and self._has_obstacles_of(other) and not self.has_left(other)

    def has_left(self, before: "Standing") -> bool:
        """Return whether it runs another way than before, or none."""
        return bool(before.way and (self.way is None or divergences(before.way, self.way)))

    def is_slower_than(self, before: "Standing") -> bool:
        """Return whether a train that can run is slowed so much that its driver has to know."""
        return bool(self.way and before.way and not self.verdict.blocks and is_slowed(before.way, self.way))

    def _has_obstacles_of(self, other: "Standing") -> bool:
        own, others = ({each.key: each for each in it.obstacles} for it in (self, other))
        if own.keys() == others.keys() or not (self.way and other.way):
            return own.keys() == others.keys()
        ids = set(self.way.points) ^ set(other.way.points)
        places = (each for way in (self.way, other.way) for each in zip(way.points, way.km, strict=False))
        moved = {id: km for id, km in places if id in ids}
        return all(
            any(some[key].is_same_as(each, moved) for each in rest.values())
            for some, rest in ((own, others), (others, own))
            for key in some.keys() - rest.keys()
        )


class OutlookChange(NamedTuple):
    """A period whose standing differs from that of the last check."""

    first_day: date
    last_day: date | None
    before: Standing
    after: Standing
    causes: Sequence[str] = ()
    """Why the route has left its way, if it has."""


def extend(outlook: list[Standing], following: Standing) -> None:
    if outlook and outlook[-1].is_like(following):
        return
    if outlook:
        outlook[-1].last_day = following.first_day - timedelta(days=1)
    outlook.append(following)


def diff_outlooks(before: Sequence[Standing], after: Sequence[Standing]) -> list[OutlookChange]:
    """Return the periods that differ between two outlooks. The mere passing of days changes none."""
    start = after[0].first_day
    days = sorted({max(standing.first_day, start) for standing in (*before, *after)})
    found: list[OutlookChange] = []
    for day, following in zip(days, [*days[1:], None], strict=True):
        old, new = _standing_on(before, day), _standing_on(after, day)
        last = following and following - timedelta(days=1)
        if old.is_like(new) and not new.is_slower_than(old):
            continue
        # Days between, on which the same was already announced, do not end the news.
        if (
            found
            and found[-1].after is new
            and (found[-1].last_day == day - timedelta(days=1) or found[-1].before.is_like(old))
        ):
            found[-1] = found[-1]._replace(last_day=last)
        else:
            found.append(OutlookChange(day, last, old, new))
    return found


def _standing_on(outlook: Sequence[Standing], day: date) -> Standing:
    return next((standing for standing in reversed(outlook) if standing.first_day <= day), outlook[0])
