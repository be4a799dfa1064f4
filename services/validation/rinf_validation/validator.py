"""Consumes submissions, and emits one decision for each."""

import logging
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

from rinf_chassis.database import Database
from rinf_chassis.log import Delivery, Outbox
from rinf_chassis.workers import WorkerDied, Workers
from rinf_contracts.events import Event, SubmissionPublished, SubmissionReceived, Topic, with_chunks
from rinf_validation import jobs, state
from rinf_validation.deciding.outcome import Outcome

_logger = logging.getLogger(__name__)

_SMALL_FILE_BYTES = 256 * 1024
_MOST_WORKER_DEATHS = 5


@dataclass(frozen=True)
class Validator:
    database: Database
    outbox: Outbox
    small_files: Workers
    large_files: Workers
    """Apart from the small ones, so that those never queue behind a whole country."""

    async def handle(self, delivery: Delivery) -> None:
        received = delivery.event.data
        if not isinstance(received, SubmissionReceived):
            return
        submission = received.submission
        async with self.database.pool.acquire() as connection:
            head = await state.head(connection, submission.dataset)
        outcome = await self._decide(received, await delivery.chunks())

        version = head.version if head else None
        now = datetime.now(UTC)
        if head:  # A version is never older than the one before, even if the clock is set back.
            now = max(now, head.published_at + timedelta(microseconds=1))
        decision = outcome.decision(
            submission=submission,
            version=(version or 0) + 1 if outcome.decision is SubmissionPublished else version,
            changes=outcome.changes,
            counts=outcome.counts,
            findings=outcome.findings,
            parcel=outcome.parcel,
        )
        closing = Event.of(
            decision,
            source="/validation",
            subject=submission.dataset,
            id=f"{submission.id}-decision",
            time=now,
        )
        async with delivery.transaction() as connection:
            if isinstance(decision, SubmissionPublished):
                new = state.Head(decision.version, decision.counts, now)
                await state.publish(connection, submission.dataset, new, outcome.writes)
            await self.outbox.add(
                connection, Topic.CHANGES, with_chunks(closing, outcome.parcel, outcome.chunks)
            )
        self.outbox.wake()
        _logger.info("Submission %s to %s: %s", submission.id, submission.dataset, decision.status)

    async def _decide(self, received: SubmissionReceived, chunks: list[bytes]) -> Outcome:
        async with self.database.pool.acquire() as connection:
            published = await state.published(connection, received.submission.dataset)
        workers = self.small_files if received.parcel.size <= _SMALL_FILE_BYTES else self.large_files
        for _ in range(_MOST_WORKER_DEATHS):
            try:
                return await workers.run(partial(jobs.decide_dataset, received, chunks, published))
            except WorkerDied:
                _logger.warning("A worker died over submission %s", received.submission.id)
        return jobs.give_up(f"its worker died {_MOST_WORKER_DEATHS} times, perhaps for lack of memory")
