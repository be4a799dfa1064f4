"""Decides as validation did before it limited the size of values, and puts the decisions on a register's log."""

import asyncio
from contextlib import suppress
from datetime import UTC, datetime
from io import BytesIO
from unittest.mock import patch
from uuid import uuid4

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Outbox
from rinf_contracts.events import (
    Submission,
    SubmissionOptions,
    SubmissionPublished,
    Submitter,
    Topic,
    with_chunks,
)
from rinf_validation.datasets import state
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.datasets.envelope import decision_event
from rinf_validation.datasets.outcome import finalise
from rinf_validation.datasets.publication import publish
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.rules.values.sizes import SizeChecker
from rinf_validation.updates.decision import draft_update
from rinf_validation.updates.neighbourhood import load_context, load_more
from rinf_validation.updates.surroundings import NotLoadedError
from tests.harness.register import settings_of


def decide_without_limits(register, manager, name, file, *updates):
    """Returns the decisions on a full file and on those of the updates that can be read."""
    submitter = Submitter(user=manager.user, organisation=manager.organisation)

    async def decide_all():
        async with Database(settings_of(register.env), state.SCHEMA) as database:
            decisions = []
            for kind, content in [("dataset", file), *(("update", each) for each in updates)]:
                submission = Submission(
                    id=uuid4(),
                    dataset=name,
                    kind=kind,
                    options=SubmissionOptions(allow_withdrawals=True),
                    submitter=submitter,
                    received_at=datetime.now(UTC),
                )
                with suppress(UnreadableError):
                    decisions.append(await _decide(database, submission, BytesIO(content)))
            return decisions

    with patch.object(SizeChecker, "check"):
        return asyncio.run(decide_all())


async def _decide(database, submission, file):
    name = submission.dataset
    head = await state.load_head(database, name)
    if submission.kind == "update":
        update = read_update(file)
        context, draft = await load_context(database, name, head, update), None
        while draft is None:
            try:
                draft = draft_update(update, context)
            except NotLoadedError as error:
                context = await load_more(database, context, error.missing)
    else:
        async with database.pool.acquire() as connection:
            elsewhere = await state.load_points_elsewhere(connection, name)
            published = await state.load_published(connection, name, elsewhere)
        draft = draft_dataset(file, published, submission.options)
    outcome, now = finalise(draft, submission.options), datetime.now(UTC)
    decision = outcome.decision(
        submission=submission,
        version=head.version + (outcome.decision is SubmissionPublished),
        **{field: getattr(outcome, field) for field in ("changes", "counts", "findings", "parcel")},
    )
    closing = decision_event(decision, on=submission.id, dataset=name, time=now)
    async with database.transaction() as connection:
        if isinstance(decision, SubmissionPublished):
            await publish(connection, decision, now, outcome.chunks)
        # The register's own validation service relays it.
        events = with_chunks(closing, outcome.parcel, outcome.chunks)
        await Outbox(database, producer=None).add(connection, Topic.CHANGES, events)
    return decision
