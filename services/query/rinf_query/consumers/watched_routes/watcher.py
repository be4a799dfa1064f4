"""Follows the log, and queues a check for each saved route that a new version touches."""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import dataclass
from datetime import date
from functools import partial
from uuid import UUID

from starlette.datastructures import State

from rinf_chassis.kafka import Consumer, Delivery, Outbox, Producer
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.settings import Settings
from rinf_contracts.coverage import covered_name
from rinf_contracts.events import RestrictionDecided, SubmissionChecked, SubmissionPublished, Topic
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, read_records
from rinf_contracts.successions import Lineage
from rinf_query.consumers.watched_routes.checker import SavedRouteChecker
from rinf_query.consumers.watched_routes.deferred_changes import DeferredChanges
from rinf_query.consumers.watched_routes.dry_runs import DryRunCounter
from rinf_query.planning.saved_routes.coverage import topology_key
from rinf_query.planning.saved_routes.touches import Touches, fetch_movable, within_reach
from rinf_query.planning.successions.points import points_near
from rinf_query.tables.elements.successions import fetch_successions, in_order
from rinf_query.tables.moments import Moment
from rinf_query.tables.undertakings.check_queue import Cause, Priority, enqueue_touched

_INLINE_BYTES = 256 * 1024


async def watch_routes(stack: AsyncExitStack, state: State) -> None:
    """Start the watcher and the checker. Neither affects readiness, so reads go on while Kafka is down."""
    settings, enter = Settings(), stack.enter_async_context
    outbox = state.outbox = await enter(Outbox(state.undertakings, await enter(Producer(settings))))
    deferred = DeferredChanges(state.database, state.undertakings)
    dry_runs = DryRunCounter(state)
    handle = SavedRouteWatcher(state, deferred, dry_runs).handle
    await enter(
        Consumer(settings, state.undertakings, name="saved_routes", topic=Topic.CHANGES, handle=handle)
    )
    checker = SavedRouteChecker(state, outbox)
    loops = (
        *map(checker.run_forever, (Priority.URGENT, Priority.BACKGROUND)),
        checker.clean_forever(),
        deferred.release_forever(),
        dry_runs.run_forever(),
    )
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(loop) for loop in loops])


@dataclass(frozen=True)
class SavedRouteWatcher:
    state: State
    deferred: DeferredChanges
    dry_runs: DryRunCounter

    async def handle(self, delivery: Delivery) -> None:
        """Queue checks. An old event raises no old alert: a check compares the present with its last result."""
        decision = delivery.event.data
        if isinstance(decision, RestrictionDecided):
            await self._handle_restriction(delivery, decision)
        if isinstance(decision, SubmissionChecked) and not delivery.is_replay:
            await self.dry_runs.queue(delivery, decision)
        if not isinstance(decision, SubmissionPublished):
            return
        submission = decision.submission
        # Wait first, so that a route which is saved meanwhile either sees the version or is seen here.
        is_stored = await self.deferred.wait_for_projection(submission.dataset, submission.id)
        if is_stored and not await self.state.undertakings.look_up("SELECT true FROM saved_routes LIMIT 1"):
            return
        job = partial(_touches, decision, await delivery.chunks())
        touches = job() if decision.parcel.size <= _INLINE_BYTES else await asyncio.to_thread(job)
        cause = Cause(kind="change", dataset=submission.dataset, version=decision.version)
        await self._queue(delivery, submission.id, touches, cause, is_stored=is_stored)

    async def _handle_restriction(self, delivery: Delivery, decided: RestrictionDecided) -> None:
        """Queue checks for a restriction: a closed track, or a slow one on a fastest route, may move a route."""
        decision = decided.decision
        if decision.status != "published":
            return
        is_stored = await self.deferred.wait_for_projection(decision.dataset, decision.id)
        spans = [span for each in (decision.restriction, decided.before) if each for span in each.spans]
        ends = {point for span in spans for point in (span.start, span.end)}
        ends.update(*(each.points for each in (decision.restriction, decided.before) if each))
        versions = (await fetch_successions(self.state.database, decision.dataset))[decision.dataset]
        lineage = Lineage(in_order(versions))
        ends.update(*(points_near([lineage], end) for end in ends))
        ends.update(end for span in spans for each in lineage.relatives(span.identity) for end in each[1:])
        # One that is amended or lifted may no longer keep a route away.
        touches = Touches(
            near={covered_name([end]) for end in ends}, opened=ends if decided.before else set()
        )
        lifted = decision.restriction.id if decision.restriction and decision.restriction.lifted_at else None
        cause = Cause(kind="change", dataset=decision.dataset, lifted=lifted)
        await self._queue(delivery, decision.id, touches, cause, is_stored=is_stored)

    async def _queue(
        self, delivery: Delivery, decision: UUID, touches: Touches, cause: Cause, *, is_stored: bool
    ) -> None:
        movable, drawn = await fetch_movable(self.state.undertakings, touches), []
        if movable and is_stored:
            snapshot = await self.state.networks.at(Moment(date.min))
            drawn = await within_reach(snapshot.graph, touches, movable)
        elif movable and cause.dataset:
            touches.near.add(
                topology_key(cause.dataset)
            )  # The graph is late too, so all of the dataset counts.
        async with delivery.writes() as connection:
            if is_stored:
                await enqueue_touched(connection, list(touches.near), cause, drawn, touches.mends)
            else:
                await self.deferred.add(connection, decision, list(touches.near), cause)


def _touches(decision: SubmissionPublished, chunks: list[bytes]) -> Touches:
    touches = Touches()
    for record in read_records(unpack(decision.parcel, chunks)):
        if isinstance(record, ElementChange):
            touches.add(decision.submission.dataset, record)
    return touches
