"""Starts the consumer of decisions and the periodic tasks."""

import asyncio
from contextlib import AsyncExitStack
from datetime import UTC, datetime, timedelta
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Consumer
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_chassis.workers import Workers
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.events import Topic
from rinf_notify.alerts.alerter import Alerter
from rinf_notify.alerts.consumer import DecisionHandler
from rinf_notify.alerts.upcoming import UpcomingAlerter
from rinf_notify.alerts.wait_for_projection import ProjectionWaiter
from rinf_notify.changes import reader
from rinf_notify.changes.store import purge_change_sets
from rinf_notify.matching.index import SubscriptionIndex
from rinf_notify.matching.saved_routes import mark_saved_routes
from rinf_notify.settings import NotifySettings

_INTERVAL_SECONDS = 30


async def start_change_consumer(stack: AsyncExitStack, database: Database) -> Consumer:
    settings = NotifySettings()
    load_catalogue()  # Now, so that the first alert does not wait for it.
    # Not entered, so that no process starts before a large decision needs one.
    workers = Workers(2, preload=reader.__name__, niceness=5)
    stack.push_async_exit(workers)
    alerter = Alerter(SubscriptionIndex(), settings.public_url, partial(mark_saved_routes, database))
    calendar, retention = (
        UpcomingAlerter(database, alerter, workers),
        timedelta(days=settings.alert_changes_days),
    )
    handler = DecisionHandler(database, workers, alerter, calendar, ProjectionWaiter(database), retention)
    await retry_with_backoff(handler.refresh_index, what="Reading subscriptions")
    consumer = await stack.enter_async_context(
        Consumer(settings, database, name="notify", topic=Topic.CHANGES, handle=handler.handle)
    )
    stack.push_async_callback(cancel_tasks, [asyncio.create_task(_run_periodically(handler, consumer))])
    return consumer


async def _run_periodically(handler: DecisionHandler, consumer: Consumer) -> None:
    was_reading = False
    while True:
        await asyncio.sleep(_INTERVAL_SECONDS)
        # After an outage the consumer gets a head start: the log may hold the revert of what is due.
        is_reading = await consumer.healthy()
        if was_reading and is_reading:
            await retry_with_backoff(partial(_raise_due_and_purge, handler), what="Raising what takes effect")
        was_reading = is_reading


async def _raise_due_and_purge(handler: DecisionHandler) -> None:
    now = datetime.now(UTC)
    await handler.calendar.raise_due(now.date())
    async with handler.database.pool.acquire() as connection:
        await purge_change_sets(connection, now - handler.retention)
        await handler.alerter.index.forget_deleted(connection)
