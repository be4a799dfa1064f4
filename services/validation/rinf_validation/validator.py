"""Consumes submissions, and emits one decision for each."""

import logging
from dataclasses import dataclass
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox
from rinf_chassis.telemetry.metrics import DECISIONS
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
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.datasets.publication import publish
from rinf_validation.etcs_layouts.handler import decide_layout
from rinf_validation.restrictions.handler import decide_restriction
from rinf_validation.rules.update import UpdateError
from rinf_validation.updates.neighbourhood import load_context
from rinf_validation.workers.runner import JobRunner

_logger = logging.getLogger(__name__)

_INLINE_BYTES = 48 * 1024


@dataclass(frozen=True)
class Validator:
    database: Database
    outbox: Outbox
    runner: JobRunner

    async def handle(self, delivery: Delivery) -> None:
        received = delivery.event.data
        if isinstance(received, SubmissionReceived):
            await self._decide(delivery, received)
        elif isinstance(received, RestrictionRequested):
            await decide_restriction(self.database, self.outbox, delivery, received.request)
        elif isinstance(received, LayoutReceived):
            in_worker = partial(self.runner.run, received)
            await decide_layout(self.database, self.outbox, in_worker, delivery, received)
        elif isinstance(received, DocumentReceived):
            await self._record_document(delivery, received)

    async def _record_document(self, delivery: Delivery, received: DocumentReceived) -> None:
        """Record a document, and emit that on the changes topic, from which alone the tables are rebuilt."""
        document = received.document
        recorded = DocumentRecorded(document=document, sha256=received.parcel.sha256)
        event = Event.of(
            recorded, source="/validation", subject=document.dataset, id=f"{document.id}-recorded"
        )
        async with delivery.writes() as connection:
            await state.store_document(connection, document)
            await self.outbox.add(connection, Topic.CHANGES, [event])
        self.outbox.wake()

    async def _decide(self, delivery: Delivery, received: SubmissionReceived) -> None:
        submission = received.submission
        head = await state.load_head(self.database, submission.dataset)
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

    async def _decide_dataset(self, received: SubmissionReceived, chunks: list[bytes]) -> SubmissionOutcome:
        async with self.database.pool.acquire() as connection:
            published = await state.load_published(connection, received.submission.dataset)
        return await self.runner.run(
            received, partial(jobs.decide_dataset, received, chunks, published), received.parcel.size
        )

    async def _decide_update(
        self, received: SubmissionReceived, chunks: list[bytes], head: state.DatasetHead | None
    ) -> SubmissionOutcome:
        """Decide on an update: a small one on the event loop, since a worker would take longer."""
        submission, size = received.submission, received.parcel.size
        read = partial(jobs.read_submitted_update, received, chunks)
        is_small = size <= _INLINE_BYTES and next(unpack(received.parcel, chunks), b"").startswith(b"{")
        update = jobs.run_or_reject(read) if is_small else await self.runner.run(received, read, size)
        if isinstance(update, SubmissionOutcome):
            return update
        try:
            context = await load_context(self.database, submission.dataset, head, update)
        except UpdateError as error:
            return jobs.reject(error.rule, str(error))
        decide = partial(jobs.decide_update, update, context, submission.options)
        size += sum(map(len, context.elements.values()))
        if is_small and size <= _INLINE_BYTES:
            return jobs.run_or_reject(decide)
        return await self.runner.run(received, decide, size)
