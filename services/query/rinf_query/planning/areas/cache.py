"""The entry point for an area check. A result is found by everything that it rests on, so none is ever stale."""

import asyncio
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from starlette.datastructures import State

from rinf_chassis.admission import Progress, run_in_thread, run_to_end
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.areas.models import AreaQuery
from rinf_query.planning.areas.result import AreaResult, result_of
from rinf_query.planning.areas.survey import Survey, SurveyMemory
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.planning.routes.stops import known_id, node_of, require_datasets, require_valid
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.point_lookup import resolve_point

_MAX_MEMORIES = _MAX_RESULTS = 12
_SECONDS_PER_SECTION, _SECONDS_PER_KNOWN_SECTION = 4e-5, 5e-6
_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False)
class AreaJob:
    snapshot: NetworkSnapshot
    moment: Moment
    datasets: frozenset[str]
    train: Train
    rulings: Sequence[Ruling] = ()
    depot: str | None = None
    restrictions: Restrictions | None = None

    @cached_property
    def subject(self) -> Hashable:
        """What the findings on an unchanged element rest on."""
        train = self.train.model_dump_json(exclude_none=True)
        return train, tuple(self.rulings), self.moment.on, self.datasets

    @cached_property
    def key(self) -> Hashable:
        return self.subject, self.depot, frozenset(self.snapshot.versions.items()), self.restrictions

    def journey(self) -> Journey:
        """Return a journey with the router's costs, whose one stop is the depot. Raise 422 if that has lapsed."""
        query = RouteQuery(from_="depot", to="anywhere", datasets=sorted(self.datasets))
        placed = self.restrictions and self.restrictions.placed_on(self.snapshot.graph, self.moment.on)
        closed = placed.in_points.tracks if placed else frozenset()
        day_graph = self.snapshot.day_graph(self.moment.on, self.datasets, closed=closed)
        stops, speed = [self.depot] if self.depot else [], self.train.top_speed_kmh
        journey = Journey(query, self.moment, self.snapshot, day_graph, stops, [], speed, placed)
        if self.depot:
            require_valid(journey, self.depot)
        return journey

    def run(self, memory: SurveyMemory, progress: Progress) -> AreaResult:
        return result_of(Survey(self.journey(), self.train, self.rulings, memory, progress))


async def area_job_for(state: State, query: AreaQuery, train: ResolvedTrain) -> AreaJob:
    moment = await query.moment(state.database, *query.datasets)
    await moment.wait_for_neighbours(state.database, query.datasets)
    snapshot: NetworkSnapshot = await run_to_end(asyncio.create_task(state.networks.at(moment)))
    require_datasets(snapshot, query.datasets)
    depot = query.depot and known_id(snapshot.graph, query.depot)
    if query.depot and not depot:
        found = await resolve_point(state.heavy_database, query.depot, moment, query.datasets)
        depot = node_of(snapshot.graph, found)
    rulings = await load_rulings(state, train, snapshot, moment)
    restrictions = await state.restrictions.at(moment)
    return AreaJob(snapshot, moment, frozenset(query.datasets), train.train, rulings, depot, restrictions)


@dataclass
class _Subject:
    memory: SurveyMemory = field(default_factory=SurveyMemory)
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)


class AreaCache:
    def __init__(self) -> None:
        self._subjects: dict[Hashable, _Subject] = {}
        self._results: dict[Hashable, AreaResult] = {}

    def cached(self, job: AreaJob) -> AreaResult | None:
        result = self._results.get(job.key)
        return result and _keep(self._results, job.key, result, _MAX_RESULTS)

    def cost(self, job: AreaJob) -> float:
        """Estimate the seconds that `result` takes."""
        if job.key in self._results:
            return 0.001
        elements = sum(
            len(own) for name, own in job.snapshot.elements.items() if name in (job.datasets or [name])
        )
        rate = _SECONDS_PER_KNOWN_SECTION if job.subject in self._subjects else _SECONDS_PER_SECTION
        return 0.02 + rate * elements / 2

    async def result(self, job: AreaJob, progress: Progress) -> AreaResult:
        """Return the job's result. Hold a slot of admission for it."""
        if result := self.cached(job):
            return result
        subject = _keep(
            self._subjects, job.subject, self._subjects.get(job.subject) or _Subject(), _MAX_MEMORIES
        )
        async with subject.lock:
            result = self.cached(job) or await run_in_thread(job.run, subject.memory, progress)
            return _keep(self._results, job.key, result, _MAX_RESULTS)


def _keep(held: dict[Hashable, _Value], key: Hashable, value: _Value, size: int) -> _Value:
    """Store the value as the newest, and drop the one that was used least recently."""
    held.pop(key, None)
    held[key] = value
    if len(held) > size:
        del held[next(iter(held))]
    return value
