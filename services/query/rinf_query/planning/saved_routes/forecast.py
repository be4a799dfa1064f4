"""Checks routes today, and on each later day on which something along them starts or ends."""

import asyncio
from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from math import inf
from typing import NamedTuple, Self

from starlette.datastructures import State

from rinf_chassis.admission import checkpoint, run_in_thread, run_to_end
from rinf_chassis.http.problems import Problem
from rinf_compatibility.evaluator import Evaluator, evaluator_for
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.coverage import covered_name
from rinf_query.planning.assessments.ruling import ending_days
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.network.heap import collecting_rarely
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.passages import datasets_of
from rinf_query.planning.routes.planner import journey_on
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.planning.routes.trips import Trip
from rinf_query.planning.saved_routes.calendar import Calendar, Closures, fetch_closures
from rinf_query.planning.saved_routes.outlook import Standing, Verdict, extend
from rinf_query.planning.saved_routes.standings import StandingFinder
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment

_MAX_CHECKED_DAYS = 24
_HORIZON = timedelta(days=3653)
_TOP_SPEED_KMH = 500
"""The highest line speed that the register takes."""


class WatchedRoute(NamedTuple):
    query: CheckQuery
    train: ResolvedTrain | None
    saved_points: Collection[str] = ()
    seeks_alternative: bool = True


@dataclass
class Forecast:
    points: set[str]
    """The points that affect it: those of every route and alternative, and of the route as it was saved."""
    outlook: list[Standing] = field(default_factory=list)
    sections: list[tuple[str, ...]] = field(default_factory=list)
    """Those of the route on the first day."""
    elements: set[str] = field(default_factory=set)
    """The linear elements of its routes."""
    datasets: dict[str, int] = field(default_factory=dict)
    """The datasets of its routes, each with the version that was read."""
    reach_km: float = 0
    """No longer way can take the place of one of its routes."""
    days: list[date] = field(default_factory=list)
    """Those that were checked."""

    @property
    def next_day(self) -> date | None:
        """The first day on which something starts or ends."""
        return self.days[1] if len(self.days) > 1 else None

    @property
    def lacks_alternative(self) -> bool:
        return any(standing.seeking_alternative for standing in self.outlook)

    def foreseeable(self) -> list[Standing]:
        """Return the periods that begin within ten years. Managers write a far date to mean that there is no end."""
        start = self.outlook[0].first_day
        return [standing for standing in self.outlook if standing.first_day - start < _HORIZON]

    def passes(self, elements: Set[str]) -> bool:
        """Return whether it runs through any of these points or sections, given by their coverage keys."""
        points = {point for standing in self.outlook if standing.way for point in standing.way.points}
        return any(covered_name(each) in elements for each in (*self.sections, *((id,) for id in points)))

    def add(self, standing: Standing, trips: Sequence[Trip], top_speed: float | None) -> None:
        if trips and not self.outlook:
            self.sections = [(p.section.line, p.section.start, p.section.end) for p in trips[0].passages]
        extend(self.outlook, standing)
        self.days.append(standing.first_day)
        for way in filter(None, (standing.way, standing.alternative)):
            self.points.update(way.points)
        for trip in trips:
            versions = trip.journey.snapshot.versions
            if trip.passages[0].way and (route := trip.route).path:
                self.datasets.update(route.dataset_versions)
                self.points.update(_points_inside_legs(route))
                self.elements.update(each["element"] for each in route.path.stretches())
            else:
                self.datasets.update(
                    (name, versions[name].number) for name in sorted(datasets_of(trip.passages))
                )
        if trips:
            reach = trips[0].km[-1]
            if (
                trips[0].journey.query.by == "fastest"
            ):  # It is timed at line speed, which may be above the train's.
                reach += trips[0].route.running_minutes / 60 * min(top_speed or inf, _TOP_SPEED_KMH)
            self.reach_km = max(self.reach_km, reach)


@dataclass(frozen=True)
class Forecaster:
    """Checks routes on one snapshot. They share what is read for a day, and those with one query their journey."""

    state: State
    snapshot: NetworkSnapshot
    closures: Closures
    is_trial: bool = False
    """Whether the snapshot may hold what is not published."""
    evaluators: set[Evaluator] = field(default_factory=set)
    """Those of its trains. Holding them keeps their findings, however many trains take turns."""
    _restrictions: dict[date, Restrictions | None] = field(default_factory=dict)
    _rulings: dict[tuple[int, date], tuple[ResolvedTrain, list[Ruling]]] = field(default_factory=dict)
    """By the train's identity. Holding the train keeps that from being given to another."""

    @classmethod
    async def at_present(cls, state: State) -> Self:
        # Others wait for the same snapshot, so it is finished even if this caller is cancelled.
        moment = Moment(datetime.now(UTC).date())
        snapshot: NetworkSnapshot = await run_to_end(asyncio.create_task(state.networks.at(moment)))
        return cls(state, snapshot, await fetch_closures(state.database))

    def trying(self, snapshot: NetworkSnapshot) -> Self:
        return type(self)(self.state, snapshot, self.closures, is_trial=True)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.snapshot, self.closures)

    async def forecast(self, routes: Sequence[WatchedRoute], today: date) -> list[Forecast]:
        """Return one for each route. All are checked for a day before the next, whose graph has to be built."""
        forecasts = [Forecast({id.strip() for id in route.saved_points}) for route in routes]
        due: dict[date, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, route in enumerate(routes):
            key = route.query.model_dump_json(exclude={"on", "alternatives", "parameters"})
            due[max(today, route.query.on or today)][key].append(number)
        while due:
            day = min(due)
            for key, numbers in due.pop(day).items():
                with collecting_rarely():
                    following = await self._check([(routes[each], forecasts[each]) for each in numbers], day)
                for number, later in zip(numbers, following, strict=True):
                    if later and len(forecasts[number].days) < _MAX_CHECKED_DAYS:
                        due[later][key].append(number)
        return forecasts

    async def journey(self, query: CheckQuery, day: date) -> Journey:
        if day not in self._restrictions:
            self._restrictions[day] = await self.state.restrictions.at(Moment(day))
        lean = query.model_copy(update={"on": day, "alternatives": 0, "parameters": []})
        return await journey_on(self.state, lean, Moment(day), self.snapshot, self._restrictions[day])

    async def rulings(self, train: ResolvedTrain | None, day: date) -> list[Ruling]:
        if train is None:
            return []
        if (key := (id(train), day)) not in self._rulings:
            self._rulings[key] = train, await load_rulings(self.state, train, self.snapshot, Moment(day))
        return self._rulings[key][1]

    async def _check(self, routes: Sequence[tuple[WatchedRoute, Forecast]], day: date) -> list[date | None]:
        """Add a day to the forecasts of routes that have one query. Return the next day to check for each."""
        query, finder, why_not = routes[0][0].query, None, None
        try:
            finder = StandingFinder(await self.journey(query, day))
        except Problem as problem:
            # A point that the trial withdraws is still in the tables, as one that the graph is late with would be.
            if problem.status >= 500 and not (self.is_trial and problem.kind == "not-ready"):
                raise
            why_not = problem.detail
        rulings = [await self.rulings(route.train, day) for route, _ in routes]
        stops = [id.strip() for id in (query.from_, *query.stops, query.to)]

        def check() -> list[date | None]:
            known: dict[tuple[frozenset[str], frozenset[str]], date | None] = {}
            following = []
            for (route, forecast), its_rulings in zip(routes, rulings, strict=True):
                checkpoint()
                train = route.train.train if route.train else None
                self.evaluators.update([evaluator_for(train)] if train else ())
                if finder:
                    found = finder.find(train, its_rulings, with_alternative=route.seeks_alternative)
                    forecast.add(*found, train.top_speed_kmh if train else None)
                else:
                    cut = Standing(first_day=day, verdict=Verdict.NO_ROUTE, why_no_route=why_not)
                    forecast.add(cut, [], None)
                if (near := (frozenset(forecast.points), frozenset(forecast.elements))) not in known:
                    days = self.calendar.days_near(near[0], stops, near[1])
                    known[near] = min((each for each in days if each > day), default=None)
                ends = (each for each in ending_days(its_rulings, forecast.points) if each > day)
                following.append(min(filter(None, (known[near], *ends)), default=None))
            return following

        return await run_in_thread(check)


def _points_inside_legs(route: Route) -> set[str]:
    """Return the points whose tracks the path runs on although no leg ends there, and the ends of its sections."""
    ways = [passage.way for passage in route.passages if passage.way]
    runs = [run for way in ways for part in (way.before.runs, way.runs, way.after.runs) for run in part]
    ids = {track.node for run in runs for track in run.piece.stations}
    ids.update(
        *(run.piece.touches for run in runs), *(line.ends for run in runs for line, _ in run.piece.lines)
    )
    return {id.strip() for id in ids}
