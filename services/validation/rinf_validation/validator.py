"""Consumes submissions, and emits one decision for each."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox
from rinf_chassis.telemetry.metrics import DECISIONS
from rinf_chassis.workers import WorkerDied, Workers
from rinf_contracts.events import (
    DocumentReceived,
    DocumentRecorded,
    Event,
    LayoutReceived,
    RestrictionRequested,
    SubmissionPublished,
    SubmissionReceived,
    Topic,
    with_chunks,
)
from rinf_contracts.parcels import unpack
from rinf_validation import jobs
from rinf_validation.datasets import state
from rinf_validation.datasets.envelope import decision_event, time_after
from rinf_validation.datasets.outcome import Outcome
from rinf_validation.datasets.publication import publish
from rinf_validation.etcs_layouts.handler import decide_layout
from rinf_validation.restrictions.handler import decide_restriction
from rinf_validation.rules.submission import NOT_PROCESSED
from rinf_validation.rules.update import Refused
from rinf_validation.updates.neighbourhood import surroundings_of

Result = TypeVar("Result")

_logger = logging.getLogger(__name__)

_INLINE_BYTES = 48 * 1024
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
        if isinstance(received, SubmissionReceived):
            await self._decide(delivery, received)
        elif isinstance(received, RestrictionRequested):
            await decide_restriction(self.database, self.outbox, delivery, received.request)
        elif isinstance(received, LayoutReceived):
            await decide_layout(self.database, self.outbox, self._in_worker, delivery, received)
        elif isinstance(received, DocumentReceived):
            await self._record_document(delivery, received)

    async def _record_document(self, delivery: Delivery, received: DocumentReceived) -> None:
        """The fact goes on the changes topic, because validation's tables are rebuilt from that alone."""
        document = received.document
        recorded = DocumentRecorded(document=document, sha256=received.parcel.sha256)
        event = Event.of(
            recorded, source="/validation", subject=document.dataset, id=f"{document.id}-recorded"
        )
        async with delivery.writes() as connection:
            await state.record_document(connection, document)
            await self.outbox.add(connection, Topic.CHANGES, [event])
        self.outbox.wake()

    async def _decide(self, delivery: Delivery, received: SubmissionReceived) -> None:
        submission = received.submission
        head = await state.head(self.database, submission.dataset)
        if submission.kind == "update":
            outcome = await self._decide_update(received, await delivery.chunks(), head)
        else:
            outcome = await self._decide_dataset(received, await delivery.chunks())

        version = head.version if head else None
        now = time_after(head.published_at if head else None)
        decision = outcome.decision(
            submission=submission,
            version=(version or 0) + 1 if outcome.decision is SubmissionPublished else version,
            changes=outcome.changes,
            counts=outcome.counts,
            findings=outcome.findings,
            comment=outcome.comment,
            reverts=outcome.reverts,
            overwrites=outcome.overwrites,
            parcel=outcome.parcel,
        )
        closing = decision_event(decision, on=submission.id, dataset=submission.dataset, time=now)
        async with delivery.writes() as connection:
            if isinstance(decision, SubmissionPublished):
                await publish(connection, decision, now, outcome.chunks)
            await self.outbox.add(
                connection, Topic.CHANGES, with_chunks(closing, outcome.parcel, outcome.chunks)
            )
        self.outbox.wake()
        DECISIONS.labels(decision.status).inc()
        _logger.info("Submission %s to %s: %s", submission.id, submission.dataset, decision.status)

    async def _decide_dataset(self, received: SubmissionReceived, chunks: list[bytes]) -> Outcome:
        async with self.database.pool.acquire() as connection:
            published = await state.published(connection, received.submission.dataset)
        return await self._in_worker(
            partial(jobs.decide_dataset, received, chunks, published), received.parcel.size
        )

    async def _decide_update(
        self, received: SubmissionReceived, chunks: list[bytes], head: state.Head | None
    ) -> Outcome:
        """A small update is decided on the event loop, since sending it to a worker would take longer."""
        submission, size = received.submission, received.parcel.size
        read = partial(jobs.read_submitted_update, received, chunks)
        is_small = size <= _INLINE_BYTES and next(unpack(received.parcel, chunks), b"").startswith(b"{")
        update = jobs.guarded(read) if is_small else await self._in_worker(read, size)
        if isinstance(update, Outcome):
            return update
        try:
            surroundings = await surroundings_of(self.database, submission.dataset, head, update)
        except Refused as refusal:
            return jobs.rejection(refusal.rule, str(refusal))
        decide = partial(jobs.decide_update, update, surroundings, submission.options)
        size += sum(map(len, surroundings.elements.values()))
        if is_small and size <= _INLINE_BYTES:
            return jobs.guarded(decide)
        return await self._in_worker(decide, size)

    async def _in_worker(self, job: Callable[[], Result], size: int) -> Result | Outcome:
        workers = self.small_files if size <= _SMALL_FILE_BYTES else self.large_files
        for _ in range(_MOST_WORKER_DEATHS):
            try:
                return await workers.run(partial(jobs.guarded, job))
            except WorkerDied:
                _logger.warning("A worker died over a submission")
        return jobs.rejection(
            NOT_PROCESSED, f"its worker died {_MOST_WORKER_DEATHS} times, perhaps for lack of memory"
        )
