"""Consumes submissions, and emits one decision for each."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from functools import partial

import asyncpg

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox, Writer
from rinf_chassis.telemetry.metrics import DECISIONS
from rinf_contracts.events import (
    DocumentReceived,
    DocumentWithdrawn,
    Event,
    LayoutReceived,
    RestrictionRequested,
    ReviewRecorded,
    ReviewRequested,
    SubmissionPublished,
    SubmissionReceived,
    Topic,
)
from rinf_contracts.reviews import Review
from rinf_validation import jobs
from rinf_validation.datasets import state
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.datasets.topology_index import load_foreign
from rinf_validation.decision_writer import write_decision
from rinf_validation.documents.handler import record_document
from rinf_validation.etcs_layouts.handler import decide_layout
from rinf_validation.held.cases import Case, after_wait
from rinf_validation.held.steps import DECIDE, next_status
from rinf_validation.held.store import load_chunks, load_held, store_review
from rinf_validation.restrictions.handler import decide_restriction
from rinf_validation.rules.submission import NOT_PROCESSED, UNKNOWN_BASE
from rinf_validation.rules.topology.other_datasets import Assumptions
from rinf_validation.rules.update import UpdateError
from rinf_validation.updates.neighbourhood import load_context, load_more
from rinf_validation.workers.runner import JobRunner

_logger = logging.getLogger(__name__)

_INLINE_BYTES = 48 * 1024

_Verdict = tuple[SubmissionOutcome, Assumptions] | SubmissionOutcome
"""A rejection before the rules have run assumes nothing."""


class _OutdatedError(Exception):
    """Another dataset has changed what a verdict assumed."""


@dataclass(frozen=True)
class Validator:
    database: Database
    outbox: Outbox
    runner: JobRunner

    async def handle(self, delivery: Delivery) -> None:
        received = delivery.event.data
        if isinstance(received, SubmissionReceived):
            await self._decide(delivery, Case(received.submission, received, await delivery.chunks()))
        elif isinstance(received, ReviewRequested):
            await self._review(delivery, received.review)
        elif isinstance(received, RestrictionRequested):
            await decide_restriction(self.database, self.outbox, delivery, received.request)
        elif isinstance(received, LayoutReceived):
            in_worker = partial(self.runner.run, received)
            await decide_layout(self.database, self.outbox, in_worker, delivery, received)
        elif isinstance(received, DocumentReceived | DocumentWithdrawn):
            await record_document(self.database, self.outbox, self.runner, delivery, received)

    async def _review(self, delivery: Delivery, review: Review) -> None:
        held = await load_held(self.database, review.submission)
        status = next_status(held, review)
        if held and status == DECIDE:
            chunks = await load_chunks(self.database, review.submission)
            await self._decide(delivery, after_wait(held, chunks, review))
            return
        submitter = held.received.submission.submitter if held else None
        recorded = ReviewRecorded.model_validate({"review": review, "status": status, "submitter": submitter})
        event = Event.of(recorded, source="/validation", subject=review.dataset, id=f"{review.id}-recorded")
        async with delivery.writes() as connection:
            await store_review(connection, recorded)
            await self.outbox.add(connection, Topic.CHANGES, [event])
        self.outbox.wake()

    async def _decide(self, delivery: Delivery, case: Case) -> None:
        submission = case.submission
        try:
            outcome = await self._decide_and_commit(delivery, case)
        except (asyncpg.DataError, asyncpg.ProgramLimitExceededError) as error:
            # No rule foresaw this value. PostgreSQL would refuse it at every retry, and the dataset would stop.
            _logger.exception("PostgreSQL refuses a value of submission %s", submission.id)
            outcome = jobs.reject(NOT_PROCESSED, type(error).__name__)
            head = await state.load_head(self.database, submission.dataset)
            async with delivery.writes() as connection:
                await write_decision(connection, self.outbox, case, head, outcome)
        self.outbox.wake()
        DECISIONS.labels(outcome.decision.status).inc()
        _logger.info("Submission %s to %s: %s", submission.id, submission.dataset, outcome.decision.status)

    async def _decide_and_commit(self, delivery: Delivery, case: Case) -> SubmissionOutcome:
        """Decide without any lock, and again if another dataset has meanwhile changed what the verdict assumed."""
        submission = case.submission
        while True:
            head = await state.load_head(self.database, submission.dataset)
            if submission.kind == "update":
                verdict = await self._decide_update(case.received, case.chunks, head)
            else:
                verdict = await self._decide_dataset(case)
            outcome, assumptions = verdict if isinstance(verdict, tuple) else (verdict, Assumptions())
            try:
                async with _writes(delivery, case, outcome, assumptions) as connection:
                    await write_decision(connection, self.outbox, case, head, outcome)
            except _OutdatedError:
                _logger.info(
                    "Submission %s is decided again, since another dataset has changed", submission.id
                )
            else:
                return outcome

    async def _decide_dataset(self, case: Case) -> _Verdict:
        """Decide on a full file, and once more if other datasets publish IRIs that it refers to."""
        received, chunks, dataset = case.received, case.chunks, case.submission.dataset
        async with self.database.pool.acquire() as connection:
            elsewhere = await state.load_points_elsewhere(connection, dataset)
            published = await state.load_published(connection, dataset, elsewhere)
            version = terms.base_version if (terms := received.submission.terms) else None
            try:
                base = None if version is None else await state.load_base(connection, dataset, version)
            except UpdateError as error:
                return jobs.reject(UNKNOWN_BASE, str(error))
            since = case.keep_since
            later = () if since is None else await state.load_later_updates(connection, dataset, since)
        published = replace(published, base=base, keep_since=since, later_updates=later)
        decide = partial(
            elsewhere.with_assumptions, partial(jobs.decide_dataset, received, chunks, published)
        )
        verdict = await self.runner.run(received, decide, received.parcel.size)
        unknown = verdict[1].unknown_links if isinstance(verdict, tuple) else ()
        if found := (await load_foreign(self.database, dataset, unknown)).published:
            elsewhere.topology.published.update(found)
            return await self.runner.run(received, decide, received.parcel.size)
        return verdict

    async def _decide_update(
        self, received: SubmissionReceived, chunks: list[bytes], head: state.DatasetHead | None
    ) -> _Verdict:
        """Decide on an update: a small one on the event loop, since a worker would take longer."""
        submission, size = received.submission, received.parcel.size
        read = partial(jobs.read_submitted_update, received, chunks)
        is_small = size <= _INLINE_BYTES and jobs.is_plain_json(received, chunks)
        update = jobs.run_or_reject(read) if is_small else await self.runner.run(received, read, size)
        if isinstance(update, SubmissionOutcome):
            return update
        try:
            context = await load_context(self.database, submission.dataset, head, update)
        except UpdateError as error:
            return jobs.reject(error.rule, str(error))
        while True:
            decide = partial(
                context.elsewhere.with_assumptions,
                partial(jobs.decide_update, update, context, submission.options),
            )
            total = size + sum(map(len, context.elements.values()))
            is_inline = is_small and total <= _INLINE_BYTES
            verdict = (
                jobs.run_or_reject(decide) if is_inline else await self.runner.run(received, decide, total)
            )
            if isinstance(verdict, SubmissionOutcome):
                return verdict
            result, assumptions = verdict
            if isinstance(result, SubmissionOutcome):
                return result, assumptions
            context = await load_more(self.database, context, result)


@asynccontextmanager
async def _writes(
    delivery: Delivery, case: Case, outcome: SubmissionOutcome, assumptions: Assumptions
) -> AsyncIterator[Writer]:
    """Commit a decision's writes, or raise `_OutdatedError`. Most assume nothing, and share a commit with others.

    A decision that publishes nothing needs no check: it was right when the other datasets were read.
    """
    if outcome.decision is SubmissionPublished and assumptions:
        async with delivery.transaction() as connection:
            yield connection
            if not await state.confirm_assumptions(connection, case.submission.dataset, assumptions):
                raise _OutdatedError
    else:
        # A review is a small event, whose writes would be buffered however large the file that it releases.
        async with delivery.transaction() if case.review else delivery.writes() as writer:
            yield writer
