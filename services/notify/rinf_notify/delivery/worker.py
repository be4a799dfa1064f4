"""Sends what is due, with a task for each channel, so that no receiver waits for another."""

import asyncio
import logging
import resource
import secrets
from contextlib import suppress
from typing import Self
from uuid import UUID

from opentelemetry import trace

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import Database
from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka.tracing import extract_context
from rinf_chassis.retries import cancel_tasks, retry_with_backoff
from rinf_notify.channels.queue import QUEUED
from rinf_notify.delivery.emails import send_email
from rinf_notify.delivery.leases import Leases
from rinf_notify.delivery.message import Attempt, Outcome, OutgoingMessage
from rinf_notify.delivery.webhook import post_webhook
from rinf_notify.settings import NotifySettings

logger = logging.getLogger(__name__)
_tracer = trace.get_tracer(__name__)

_POLL_SECONDS = 0.5
"""Polling finds retries, digests and a dead instance's channels. A new alert wakes the worker at once."""
_SMTP_CONNECTIONS = 8
_DATABASE_CONNECTIONS = 4
"""The worker's share of the pool, so that a wave of retries leaves the rest to requests and to matching."""


class DeliveryWorker:
    def __init__(self, database: Database, settings: NotifySettings) -> None:
        self._database = database
        self._settings = settings
        self._holder = secrets.randbits(63)
        self._leases = Leases(database, self._holder)
        self._drains: dict[UUID, asyncio.Task[None]] = {}
        self._smtp = asyncio.Semaphore(_SMTP_CONNECTIONS)
        self._queries = asyncio.Semaphore(_DATABASE_CONNECTIONS)

    async def __aenter__(self) -> Self:
        _raise_open_file_limit()
        self._task = asyncio.create_task(retry_with_backoff(self._dispatch, what="Dispatching deliveries"))
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel_tasks([self._task, *self._drains.values()])

    async def _dispatch(self) -> None:
        # PostgreSQL frees the lock as soon as this process dies, and with it every channel that it held.
        lock_connection = await connect(self._settings.database_url.get_secret_value())
        try:
            await lock_connection.execute("SELECT pg_advisory_lock($1)", self._holder, timeout=10)
            with self._database.watch(QUEUED, "") as watch:
                while not lock_connection.is_closed():
                    for channel in await self._leases.acquire(exclude=list(self._drains)):
                        self._drains[channel] = asyncio.create_task(self._drain(channel, watch))
                    await watch.wait(_POLL_SECONDS)
            raise ConnectionError("PostgreSQL closed the connection.")
        finally:
            lock_connection.terminate()

    async def _drain(self, channel: UUID, watch: Watch) -> None:
        try:
            await retry_with_backoff(lambda: self._send_all_due(channel), what="Delivering")
        finally:
            del self._drains[channel]
        watch.wake()  # An alert may have come just as the channel was released.

    async def _send_all_due(self, channel: UUID) -> None:
        while True:
            async with self._queries:
                message = await self._leases.next_message(channel)
                if message is None:
                    await self._leases.release(channel)
                    return
            outcome = await self._attempt(message)
            pauses = () if outcome.permanent else self._settings.delivery_retry_seconds[message.failures :]
            async with self._queries:
                await self._leases.record_attempt(message, outcome, retry_in=pauses[0] if pauses else None)

    async def _attempt(self, message: OutgoingMessage) -> Outcome:
        with _tracer.start_as_current_span(
            f"deliver {message.type}",
            extract_context(message.traceparent, None),
            trace.SpanKind.CLIENT,
            {"rinf.delivery": str(message.deliveries[0]), "rinf.alert": str(message.alerts[0].id)},
        ) as span:
            try:
                outcome = await self._send(message)
            except Exception as error:  # Its text may hold the destination, and it must not block the queue.
                outcome = Outcome(Attempt(error=f"The message could not be sent: {type(error).__name__}."))
            attempt = outcome.attempt
            if attempt.status_code:
                span.set_attribute("http.response.status_code", attempt.status_code)
            if attempt.error:
                span.set_status(trace.StatusCode.ERROR, attempt.error)
                logger.info("Delivery %s did not succeed. %s", message.deliveries[0], attempt.error)
            return outcome

    async def _send(self, message: OutgoingMessage) -> Outcome:
        if message.destination is None:
            error = "The recipient is no longer an active user of the organisation. Choose another."
            return Outcome(Attempt(error=error), permanent=True)
        if message.type == "webhook":
            return await post_webhook(self._settings, message, message.destination)
        # Ends before the lease on the channel does.
        async with asyncio.timeout(120), self._smtp:
            return await send_email(self._settings, message, message.destination)


def _raise_open_file_limit() -> None:
    """Raise the limit on open files, usually 1024, since each slow receiver keeps a socket open."""
    _, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard_limit, hard_limit))
