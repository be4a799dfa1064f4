"""Follows the log, and queues a check for each saved route that a new version touches."""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import dataclass
from functools import partial

from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer, Delivery, Outbox, Producer
from rinf_chassis.retries import cancel
from rinf_chassis.settings import Settings
from rinf_contracts.coverage import covered_name
from rinf_contracts.events import RestrictionDecided, SubmissionPublished, Topic
from rinf_contracts.network import Kind
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, read_records
from rinf_query.consumers.watched_routes.checker import Checker
from rinf_query.tables.schemas import DECIDED
from rinf_query.tables.undertakings.check_queue import Cause, check_touched
from rinf_query.tables.waiting import when_stored

_INLINE_BYTES = 256 * 1024


async def watch_routes(stack: AsyncExitStack, state: State) -> None:
    """None of this bears on readiness: reads go on while Kafka is away."""
    settings, enter = Settings(), stack.enter_async_context
    outbox = await enter(Outbox(state.undertakings, await enter(Producer(settings))))
    handle = Watcher(state.database, state.undertakings).handle
    await enter(
        Consumer(settings, state.undertakings, name="saved_routes", topic=Topic.CHANGES, handle=handle)
    )
    stack.push_async_callback(cancel, [asyncio.create_task(Checker(state, outbox).keep_checking())])


@dataclass(frozen=True)
class Watcher:
    projection: Database
    undertakings: Database

    async def handle(self, delivery: Delivery) -> None:
        """An old event raises no old alert: a check compares the present with what was last said."""
        decision = delivery.event.data
        if isinstance(decision, RestrictionDecided):
            await self._restricted(delivery, decision)
        if not isinstance(decision, SubmissionPublished):
            return
        # First, so that a route which is saved meanwhile either sees the version or is seen here.
        await self._until_readable(decision)
        if not await self.undertakings.look_up("SELECT true FROM saved_routes LIMIT 1"):
            return
        job = partial(_touched_points, decision, await delivery.chunks())
        points = job() if decision.parcel.size <= _INLINE_BYTES else await asyncio.to_thread(job)
        cause = Cause(kind="change", dataset=decision.submission.dataset, version=decision.version)
        async with delivery.writes() as connection:
            await check_touched(connection, points, cause)

    async def _restricted(self, delivery: Delivery, decided: RestrictionDecided) -> None:
        """A closed track, or on a fastest route a slow one, may move the route."""
        decision = decided.decision
        if decision.status != "published":
            return
        query = "SELECT true FROM restriction_decisions WHERE id = $1"
        read = partial(self.projection.pool.fetchval, query, decision.id)
        while not await when_stored(self.projection, DECIDED, str(decision.id), read, seconds=5):
            pass
        spans = [span for each in (decision.restriction, decided.before) if each for span in each.spans]
        points = {covered_name([point]) for span in spans for point in (span.start, span.end)}
        async with delivery.writes() as connection:
            await check_touched(connection, list(points), Cause(kind="change", dataset=decision.dataset))

    async def _until_readable(self, decision: SubmissionPublished) -> None:
        query = "SELECT true FROM datasets WHERE name = $1 AND version >= $2"

        async def read() -> object:
            return await self.projection.look_up(query, decision.submission.dataset, decision.version) or None

        while not await when_stored(self.projection, DECIDED, str(decision.submission.id), read, seconds=5):
            pass


def _touched_points(decision: SubmissionPublished, chunks: list[bytes]) -> list[str]:
    """A section counts by its ends, so that a new one which branches off a route is noticed too."""
    return list(
        {
            covered_name([point])
            for record in read_records(unpack(decision.parcel, chunks))
            if isinstance(record, ElementChange) and record.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
            for point in record.identity[-2:]
        }
    )
