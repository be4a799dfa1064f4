"""Wires together the process that feeds the query service: the projection and the file archive."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.service.app import Dependency, create_service
from rinf_chassis.settings import Settings
from rinf_chassis.workers import Workers
from rinf_contracts.events import Topic
from rinf_query.consumers import rows
from rinf_query.consumers.archive.files import store_file
from rinf_query.consumers.projection.projector import Projector
from rinf_query.tables.schemas import ARCHIVE, PROJECTION
from rinf_query.tables.search.unused_facts import sweep_periodically
from rinf_query.tables.submissions.standing_findings import backfill_ids
from rinf_query.tables.topology.backfill import backfill_topology


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = Settings(), stack.enter_async_context
    projector = Projector(await enter(Workers(2, preload=rows.__name__)))
    projection = await enter(Database(settings, PROJECTION, by_key=True))
    await backfill_topology(projection)
    await backfill_ids(projection)
    archive = await enter(Database(settings, ARCHIVE))
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(sweep_periodically(projection))])
    return {
        "database": projection,
        "projection": await enter(
            Consumer(settings, projection, name="projection", topic=Topic.CHANGES, handle=projector.handle)
        ),
        "archive": await enter(
            Consumer(settings, archive, name="archive", topic=Topic.SUBMISSIONS, handle=store_file)
        ),
    }


def create_app() -> FastAPI:
    return create_service("projection", _start)
