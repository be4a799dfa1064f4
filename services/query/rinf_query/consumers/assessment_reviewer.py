"""Lets assessments lapse when the register's values change or their last day passes.

Every instance runs it, which also keeps its cache in step with the network, ready for the next check.
"""

import asyncio
from collections.abc import Hashable, Sequence
from contextlib import AsyncExitStack
from datetime import UTC, datetime

from starlette.datastructures import State

from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_query.planning.assessments.bases import marks_of
from rinf_query.planning.assessments.cache import ActiveAssessment, AssessmentCache
from rinf_query.planning.assessments.lapses import review_vehicle
from rinf_query.planning.assessments.review import review_values
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.tables.moments import Moment
from rinf_query.tables.schemas import ANY_DATASET, RECORDED

_POLL_SECONDS = 1.0
_TIDY_SECONDS = 300.0
_WRITTEN = "SELECT count(*), sum(xmin::text::bigint) FROM assessments WHERE status = 'active'"
_MARK = "UPDATE assessments SET basis = $3 WHERE id = $1 AND xmin::text = $2"
_FORGET_VALUES = """
    DELETE FROM assessed_values WHERE used_at < now() - interval '1 day' AND digest NOT IN (
        SELECT mark.value->>0 FROM assessments, jsonb_each(basis) mark WHERE status = 'active'
    )
"""


def review_assessments(stack: AsyncExitStack, state: State) -> None:
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(AssessmentReviewer(state).run_forever())])


class AssessmentReviewer:
    def __init__(self, state: State) -> None:
        self._state = state
        self._cache: AssessmentCache = state.assessments
        self._reviewed: Hashable = None
        self._tidy_at = 0.0

    async def run_forever(self) -> None:
        with self._state.database.watch(RECORDED, ANY_DATASET) as watch:
            while True:
                await retry_with_backoff(self._review, what="Reviewing assessments")
                await watch.wait(_POLL_SECONDS)

    async def _review(self) -> None:
        today, now = datetime.now(UTC).date(), asyncio.get_running_loop().time()
        count, written = await self._state.undertakings.pool.fetchrow(_WRITTEN)
        snapshot = await self._state.networks.at(Moment(today)) if count else NetworkSnapshot()
        seen = (count, written, today, frozenset(snapshot.versions.items()))
        if seen == self._reviewed and now < self._tidy_at:
            return
        if active := await self._cache.all():
            await review_values(self._state, active)
        if now >= self._tidy_at:
            await self._tidy(active, snapshot)
            self._tidy_at = now + _TIDY_SECONDS
        self._reviewed = seen

    async def _tidy(self, active: Sequence[ActiveAssessment], snapshot: NetworkSnapshot) -> None:
        database = self._state.undertakings
        # An edit ends its vehicle's assessments itself. This finds an example that a release has changed.
        for organisation, vehicle in {(each.organisation, each.vehicle) for each in active}:
            async with database.transaction() as connection:
                await review_vehicle(connection, self._state.outbox, organisation, vehicle)
        # With the newest versions stored, an instance that starts need not read whole datasets to compare them.
        for each, found in zip(active, await self._cache.compare(active, snapshot), strict=True):
            marks = marks_of(snapshot, found.bases)
            is_newer = all(marks.get(name, old).version >= old.version for name, old in each.marks.items())
            if not (found.differing or found.is_carried) and is_newer and marks != each.marks:
                await database.pool.execute(_MARK, each.id, each.revision, marks)
        await database.pool.execute(_FORGET_VALUES)
