"""Reviews the open requests for data when their dataset has a new version, and closes those that are answered.

It compares versions rather than follow events, so it makes no difference how the values were published.
"""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple
from uuid import uuid5

from asyncpg import Record
from pydantic import TypeAdapter
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.successions import Lineage
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.route_check import check_journey, judge_journey
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.data_requests.answers import ValueStatus, statuses
from rinf_query.planning.data_requests.following import followed, related_elements
from rinf_query.planning.data_requests.missing import missing_values
from rinf_query.planning.data_requests.store import (
    StoredElements,
    counts_of,
    fetch_elements,
    fetch_values,
    replace_values,
    store_statuses,
    today,
)
from rinf_query.planning.data_requests.tracks import RouteTracks
from rinf_query.planning.data_requests.values import MissingValue
from rinf_query.planning.data_requests.wording import answered, what_is_left
from rinf_query.planning.presumptions.loading import presumption_rulings
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.saved_routes.models import SavedQuery
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.trains.models import GivenTrain, ResolvedTrain
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.elements.successions import fetch_successions, in_order
from rinf_query.tables.undertakings.notices import issue_notice

_POLL_SECONDS = 0.5
_TRAIN: TypeAdapter[GivenTrain] = TypeAdapter(GivenTrain)

_ASKED_DATASETS = "SELECT ARRAY(SELECT DISTINCT dataset FROM data_requests WHERE status = 'open')"
# A review that fails keeps its claim for a while, so that it delays no other.
_CLAIM = """
    UPDATE data_requests SET claim = gen_random_uuid(), claimed_until = now() + interval '1 minute' WHERE id = (
        SELECT id FROM data_requests JOIN unnest($1::text[], $2::integer[]) newest (dataset, version) USING (dataset)
        WHERE status = 'open' AND (claimed_until IS NULL OR claimed_until < now())
            AND (reviewed_version IS NULL OR reviewed_version < version OR reviewed_on < $3)
        ORDER BY reviewed_version NULLS FIRST, created_at LIMIT 1 FOR NO KEY UPDATE OF data_requests SKIP LOCKED
    ) RETURNING *
"""
_RELEASE = """
    UPDATE data_requests SET claim = NULL, claimed_until = NULL, reviewed_version = $3, reviewed_on = $4
    WHERE id = $1 AND claim = $2 RETURNING true
"""
_STORE = """
    UPDATE data_requests SET counts = $2, verdict = $3, status = CASE WHEN $4 THEN 'closed' ELSE 'open' END,
        closed_at = CASE WHEN $4 THEN now() END
    WHERE id = $1
"""


class _Review(NamedTuple):
    statuses: list[ValueStatus]
    verdict: Verdict
    lines: list[str]


def review_requests(stack: AsyncExitStack, state: State) -> None:
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(RequestReviewer(state).run_forever())])


@dataclass(frozen=True)
class RequestReviewer:
    state: State

    async def run_forever(self) -> None:
        while True:
            if not await retry_with_backoff(self._review_next, what="Reviewing a request for data"):
                await asyncio.sleep(_POLL_SECONDS)

    async def _review_next(self) -> bool:
        if (row := await self._claim()) is None:
            return False
        database, day = self.state.undertakings, today()
        values = await fetch_values(database, row["id"])
        if (stored := await fetch_elements(self.state.heavy_database, row["dataset"], values)) is None:
            return False
        is_untouched = (
            row["reviewed_on"] == day
            and not any(value.lacks for value in values)
            and stored.are_unchanged(row["reviewed_version"] or 0, len({value.element for value in values}))
        )
        asked = values
        if not is_untouched:
            values, stored = await self._follow(row, values, stored)
        review = None if is_untouched else await self._review(row, values, stored)
        async with database.transaction() as connection:
            if await connection.fetchval(_RELEASE, row["id"], row["claim"], stored.version, day) and review:
                counts, is_closed = counts_of(review.statuses), ValueStatus.OPEN not in review.statuses
                if values != asked:
                    await replace_values(connection, row["id"], values)
                await store_statuses(connection, row["id"], review.statuses)
                await connection.execute(_STORE, row["id"], counts, review.verdict, is_closed)
                if is_closed:
                    alert = _alert(row, review, stored.version)
                    await issue_notice(connection, self.state.outbox, row["organisation"], alert)
        self.state.outbox.wake()
        return True

    async def _claim(self) -> Record | None:
        pool = self.state.undertakings.pool
        if not (names := await pool.fetchval(_ASKED_DATASETS)):
            return None
        query = "SELECT array_agg(name), array_agg(version) FROM datasets WHERE name = ANY($1)"
        row: Record | None = await pool.fetchrow(
            _CLAIM, *await self.state.database.pool.fetchrow(query, names), today()
        )
        return row

    async def _follow(
        self, row: Record, values: list[MissingValue], stored: StoredElements
    ) -> tuple[list[MissingValue], StoredElements]:
        """Return the values on the successors of their elements, and those elements, all of one version."""
        projection, name = self.state.heavy_database, row["dataset"]
        while True:
            version = stored.version
            lineage = Lineage(in_order((await fetch_successions(projection, name, until=version))[name]))
            if not (related := related_elements(values, lineage)):
                return values, stored
            stored = await fetch_elements(projection, name, values, related) or stored
            if stored.version == version:
                day = SavedQuery.model_validate(row["query"]).on or today()
                return followed(values, lineage, await run_in_thread(stored.decode), day), stored

    async def _review(self, row: Record, values: Sequence[MissingValue], stored: StoredElements) -> _Review:
        """Check the route again. An assessment settles the asker's row, but is no answer from the manager."""
        query, train = SavedQuery.model_validate(row["query"]), await self._train(row)
        elements, day = await run_in_thread(stored.decode), query.on or today()
        try:
            journey = await journey_for(self.state, query)
            presumed = await presumption_rulings(self.state, train.train, journey.moment)
            judged = await run_in_thread(judge_journey, journey, train.train, presumed)
            missing = await run_in_thread(missing_values, judged)
            rulings = await load_rulings(self.state, train, journey.snapshot, journey.moment)
            check = await run_in_thread(check_journey, journey, train.train, rulings)
        except Problem as problem:
            if problem.status >= 500:
                raise
            return _Review(statuses(values, elements, day, (), ()), Verdict.NO_ROUTE, [problem.detail])
        found = await run_in_thread(
            statuses, values, elements, day, missing, RouteTracks(judged.route).elements
        )
        return _Review(found, Verdict(check.verdict), list(what_is_left(check)))

    async def _train(self, row: Record) -> ResolvedTrain:
        """Return the train as it is now or, if it has been deleted, as it was."""
        async with self.state.undertakings.pool.acquire() as connection:
            with suppress(Problem):
                return await TrainResolver(connection, row["organisation"]).train(
                    _TRAIN.validate_python(row["train"])
                )
        return ResolvedTrain(Train.model_validate(row["described_train"]))


def _alert(row: Record, review: _Review, version: int) -> Alert:
    verdict = (
        "there is no route" if review.verdict is Verdict.NO_ROUTE else f"the verdict is {review.verdict}"
    )
    return Alert(
        id=uuid5(row["id"], "closed"),
        kind=AlertKind.DATA_PROVIDED,
        data_request=row["id"],
        dataset=row["dataset"],
        version=version,
        verdict=review.verdict,
        created_at=datetime.now(UTC),
        summary=f"{row['route']}: your request to {row['dataset']} is closed, and {verdict}",
        lines=[answered(counts_of(review.statuses)), *review.lines],
        link=f"/data-requests/{row['id']}",
    )
