"""Wires the notify service together."""

import asyncio
from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.backlog import DELIVERIES_FAILED
from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.service.app import Dependency, create_service
from rinf_contracts.events import Topic
from rinf_notify.alerts import api as changes
from rinf_notify.alerts.lapses import LapseWarner
from rinf_notify.alerts.startup import start_change_consumer
from rinf_notify.alerts.verdicts import VerdictHandler
from rinf_notify.delivery.api import router as delivery_router
from rinf_notify.delivery.worker import DeliveryWorker
from rinf_notify.inbox.api import ROUTERS as INBOX_ROUTERS
from rinf_notify.inbox.retention import purge_periodically
from rinf_notify.links import public_api
from rinf_notify.schema import SCHEMA
from rinf_notify.settings import NotifySettings
from rinf_notify.subscriptions.api import subscriptions
from rinf_notify.subscriptions.api.channels import router as channel_router
from rinf_notify.subscriptions.upkeep import drop_deleted_routes_periodically


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    state.settings = settings = NotifySettings()
    state.database = database = await stack.enter_async_context(Database(settings, SCHEMA))
    DELIVERIES_FAILED.database = database
    dependencies: dict[str, Dependency] = {"database": database}
    await stack.enter_async_context(DeliveryWorker(database, settings))
    periodic = (
        purge_periodically(database),
        LapseWarner(database, public_api()).warn_periodically(),
        drop_deleted_routes_periodically(database),
    )
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(task) for task in periodic])
    dependencies["changes"] = await start_change_consumer(stack, database)
    verdicts = VerdictHandler(database, public_api())
    dependencies["verdicts"] = await stack.enter_async_context(
        Consumer(settings, database, name="route_alerts", topic=Topic.VERDICTS, handle=verdicts.handle)
    )
    return dependencies


def create_app() -> FastAPI:
    return create_service(
        "notify",
        _start,
        subscriptions.router,
        changes.router,
        *INBOX_ROUTERS,
        channel_router,
        delivery_router,
    )
