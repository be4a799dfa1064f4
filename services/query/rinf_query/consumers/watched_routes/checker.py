"""Checks the routes that are due. A changed verdict and its event are committed together, or not at all."""

from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import uuid4

from asyncpg import Record
from pydantic import TypeAdapter
from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import Outbox
from rinf_chassis.retries import retry_with_backoff
from rinf_contracts.events import Event, RouteVerdictChanged, Topic
from rinf_query.consumers.watched_routes import wording
from rinf_query.planning.saved_routes.forecast import Forecast, Forecaster
from rinf_query.planning.saved_routes.models import SavedQuery, VerdictEntry
from rinf_query.planning.saved_routes.outlook import Standing, diff_outlooks
from rinf_query.planning.saved_routes.store import next_check, store_entry, store_forecast
from rinf_query.planning.trains.models import GivenTrain
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import DUE, Cause, change_since, claim_next, renewing_claim

_IDLE_SECONDS = 2.0
_TRAIN: TypeAdapter[GivenTrain] = TypeAdapter(GivenTrain)


@dataclass(frozen=True)
class SavedRouteChecker:
    state: State
    outbox: Outbox

    async def run_forever(self) -> None:
        with self.state.undertakings.watch(DUE, "") as watch:
            while True:
                if not await retry_with_backoff(self._check_next, what="Checking a saved route"):
                    await watch.wait(_IDLE_SECONDS)

    async def _check_next(self) -> bool:
        """Check one route, if any is due. One that fails keeps its claim for a while, so it delays no other."""
        if (row := await claim_next(self.state.undertakings)) is None:
            return False
        now = datetime.now(UTC)
        async with renewing_claim(self.state.undertakings, row):
            forecast = await (await self._forecaster(row)).forecast(now.date(), row["saved_points"])
        async with self.state.undertakings.transaction() as connection:
            await self._save_result(connection, row, forecast, now)
        self.outbox.wake()
        return True

    async def _forecaster(self, row: Record) -> Forecaster:
        train = None
        if row["train"] is not None:
            async with self.state.undertakings.pool.acquire() as connection:
                train = await TrainResolver(connection, row["organisation"]).train(
                    _TRAIN.validate_python(row["train"])
                )
        return Forecaster(self.state, SavedQuery.model_validate(row["query"]), train)

    async def _save_result(
        self, connection: Connection, row: Record, forecast: Forecast, now: datetime
    ) -> None:
        id = row["id"]
        revision = await connection.fetchval(
            "SELECT revision FROM saved_routes WHERE id = $1 FOR NO KEY UPDATE", id
        )
        again = revision != row["revision"]
        if not again:
            again = await store_forecast(connection, id, forecast)
            await self._report(connection, row, forecast, now)
        await connection.execute(
            "UPDATE saved_routes SET claim = NULL, due_at = $3, cause = $4 WHERE id = $1 AND claim = $2",
            id,
            row["claim"],
            now if again else next_check(forecast, now.date()),
            row["cause"] if again else None,
        )

    async def _report(self, connection: Connection, row: Record, forecast: Forecast, now: datetime) -> None:
        changed = diff_outlooks([Standing.model_validate(each) for each in row["outlook"]], forecast.outlook)
        if not changed:
            return
        change, cause = wording.worst_change(changed), await self._cause(row, forecast)
        entry = VerdictEntry(
            id=uuid4(),
            checked_at=now,
            cause=cause,
            verdict=change.after.verdict,
            previous_verdict=change.before.verdict,
            day=change.first_day,
            last_day=change.last_day,
            summary=wording.summary(row["name"], change, now.date()),
            lines=wording.lines(changed, now.date()),
        )
        await store_entry(connection, row["id"], entry)
        if row["train"] is not None:
            data = RouteVerdictChanged(
                id=entry.id,
                saved_route=row["id"],
                organisation=row["organisation"],
                dataset=cause.dataset,
                version=cause.version,
            )
            event = Event.of(data, source="/query", subject=str(row["id"]), id=entry.id.hex)
            await self.outbox.add(connection, Topic.VERDICTS, [event])

    async def _cause(self, row: Record, forecast: Forecast) -> Cause:
        queued = Cause.model_validate(row["cause"] or {"kind": "day"})
        if queued.dataset and queued.version:  # The check may have read later versions than its cause.
            queued.version = max(queued.version, forecast.datasets.get(queued.dataset, 0))
        if queued.kind != "saved":
            return queued
        # The check that follows saving can read a version before its event has queued a check.
        query = "SELECT name, version FROM datasets WHERE name = ANY($1) ORDER BY name"
        latest = await self.state.database.pool.fetch(query, [*row["datasets"], *forecast.datasets])
        seen = row["route"]["dataset_versions"] if row["route"] else {}
        return change_since(seen, {each["name"]: each["version"] for each in latest})
