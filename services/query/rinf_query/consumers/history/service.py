"""Wires together the process that records history and purges it."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack
from functools import partial

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.service.app import Dependency, create_service
from rinf_contracts.events import Topic
from rinf_query.consumers.history.recorder import history_handler
from rinf_query.consumers.history.retention import purge_periodically
from rinf_query.consumers.history.settings import HistorySettings
from rinf_query.consumers.history.wait_for_projection import handle_after_projection
from rinf_query.tables.schemas import HISTORY
from rinf_query.tables.topology.backfill import backfill_topology


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = HistorySettings(), stack.enter_async_context
    database = await enter(Database(settings, HISTORY, by_key=True))
    await backfill_topology(database, ("until_version", "known_from", "known_until"))
    handle = partial(handle_after_projection, database, await enter(history_handler()))
    consumer = await enter(Consumer(settings, database, name="history", topic=Topic.CHANGES, handle=handle))
    purging = asyncio.create_task(purge_periodically(database, settings.history_retention_years))
    stack.push_async_callback(cancel_tasks, [purging])
    return {"database": database, "history": consumer}


def create_app() -> FastAPI:
    return create_service("history", _start)
