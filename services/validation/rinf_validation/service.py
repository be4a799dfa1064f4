"""Wires the validation service together."""

from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.database import Database
from rinf_chassis.log import Consumer, Outbox, Producer
from rinf_chassis.settings import Settings
from rinf_chassis.web.service import Dependency, create_service
from rinf_chassis.workers import Workers
from rinf_contracts.events import Topic
from rinf_validation import jobs
from rinf_validation.state import SCHEMA
from rinf_validation.validator import Validator


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = Settings(), stack.enter_async_context
    small_files = await enter(Workers(1, preload=jobs.__name__))
    large_files = await enter(Workers(2, preload=jobs.__name__, niceness=5))
    database = await enter(Database(settings, SCHEMA))
    producer = await enter(Producer(settings))
    validator = Validator(database, await enter(Outbox(database, producer)), small_files, large_files)
    consumer = await enter(
        Consumer(settings, database, name="validation", topic=Topic.SUBMISSIONS, handle=validator.handle)
    )
    return {"database": database, "kafka": producer, "consumer": consumer}


def create_app() -> FastAPI:
    return create_service("validation", _start)
