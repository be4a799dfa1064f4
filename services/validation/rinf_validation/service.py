"""Wires the validation service together."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer, LogReader, Outbox, Producer, Replay, RepliesTo
from rinf_chassis.service.app import Dependency, create_service
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.metrics import DECISIONS, start_at_zero
from rinf_contracts.events import (
    Decision,
    DocumentRecorded,
    DocumentWithdrawalRecorded,
    Event,
    LayoutDecided,
    RestrictionDecided,
    ReviewRecorded,
    SubmissionHeld,
    Topic,
)
from rinf_validation.datasets.state import SCHEMA
from rinf_validation.held.releases import release_when_due
from rinf_validation.replay import replay_decision
from rinf_validation.validator import Validator
from rinf_validation.workers.runner import start_runner


def _request_id(event: Event) -> str:
    if isinstance(event.data, RestrictionDecided):
        return str(event.data.decision.id)
    if isinstance(event.data, DocumentRecorded):
        return str(event.data.document.id)
    if isinstance(event.data, DocumentWithdrawalRecorded):
        return str(event.data.withdrawal.id)
    if isinstance(event.data, Decision | ReviewRecorded) and event.data.review:
        return str(event.data.review.id)
    if isinstance(event.data, Decision | LayoutDecided | SubmissionHeld):
        return str(event.data.submission.id)
    return event.id


DECISION_REPLAY = Replay(
    name="validation-replay",
    topic=Topic.CHANGES,
    handle=replay_decision,
    answers=RepliesTo(consumer="validation", topic=Topic.SUBMISSIONS, request_id_of=_request_id),
)


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = Settings(), stack.enter_async_context
    database = await enter(Database(settings, SCHEMA, by_key=True))
    runner = await enter(start_runner(database))
    producer = await enter(Producer(settings))
    start_at_zero(DECISIONS, (decision.status for decision in Decision.__subclasses__()))
    caught_up = asyncio.Event()

    async def catch_up(log: LogReader) -> None:
        """Replay past decisions first: an empty or outdated database would make them again."""
        await DECISION_REPLAY.catch_up(settings, database, log)
        caught_up.set()

    outbox = await enter(Outbox(database, producer, after=caught_up))
    await enter(release_when_due(database, outbox, after=caught_up))
    validator = Validator(database, outbox, runner)
    consumer = await enter(
        Consumer(
            settings,
            database,
            name="validation",
            topic=Topic.SUBMISSIONS,
            handle=validator.handle,
            prepare=catch_up,
        )
    )
    return {"database": database, "kafka": producer, "consumer": consumer}


def create_app() -> FastAPI:
    return create_service("validation", _start)
