"""Sends what is due, with a task for each channel, so that no receiver waits for another."""

import asyncio
import logging
import resource
import secrets
from contextlib import suppress
from typing import Self
from uuid import UUID

import asyncpg
from opentelemetry import trace

from rinf_chassis.db.database import Database
from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka.tracing import continued
from rinf_chassis.retries import cancel, until_it_works
from rinf_notify.channels.queue import QUEUED
from rinf_notify.delivery.emails import mail_parcel
from rinf_notify.delivery.leases import Holds
from rinf_notify.delivery.message import Attempt, Parcel
from rinf_notify.delivery.webhook import post_webhook
from rinf_notify.settings import NotifySettings

logger = logging.getLogger(__name__)
_tracer = trace.get_tracer(__name__)

_POLL_SECONDS = 0.5
"""For retries, digests and what a dead instance left. A new alert wakes the courier."""
_SMTP_CONNECTIONS = 8
_DATABASE_CONNECTIONS = 4
"""Of the pool's, so that a wave of retries leaves the rest to requests and to matching."""


class Courier:
    def __init__(self, database: Database, settings: NotifySettings) -> None:
        self._database = database
        self._settings = settings
        self._holder = secrets.randbits(63)
        self._holds = Holds(database, self._holder)
        self._rounds: dict[UUID, asyncio.Task[None]] = {}
        self._smtp = asyncio.Semaphore(_SMTP_CONNECTIONS)
        self._queries = asyncio.Semaphore(_DATABASE_CONNECTIONS)

    async def __aenter__(self) -> Self:
        _allow_many_sockets()
        self._task = asyncio.create_task(until_it_works(self._dispatch, what="Dispatching deliveries"))
        return self

    async def __aexit__(self, *_: object) -> None:
        await cancel([self._task, *self._rounds.values()])

    async def _dispatch(self) -> None:
        # PostgreSQL frees the lock as soon as this process dies, and with it every channel that it held.
        life = await asyncpg.connect(self._settings.database_url.get_secret_value(), timeout=10)
        try:
            await life.execute("SELECT pg_advisory_lock($1)", self._holder, timeout=10)
            with self._database.watch(QUEUED, "") as watch:
                while not life.is_closed():
                    for channel in await self._holds.take(besides=list(self._rounds)):
                        self._rounds[channel] = asyncio.create_task(self._serve(channel, watch))
                    await watch.wait(_POLL_SECONDS)
            raise ConnectionError("PostgreSQL closed the connection.")
        finally:
            life.terminate()

    async def _serve(self, channel: UUID, watch: Watch) -> None:
        try:
            await until_it_works(lambda: self._send_all_due(channel), what="Delivering")
        finally:
            del self._rounds[channel]
        watch.wake()  # An alert may have come just as the channel was let go.

    async def _send_all_due(self, channel: UUID) -> None:
        while True:
            async with self._queries:
                parcel = await self._holds.next_parcel(channel)
                if parcel is None:
                    await self._holds.release(channel)
                    return
            attempt = await self._attempt(parcel)
            pauses = self._settings.delivery_retry_seconds[parcel.failures :] if parcel.destination else ()
            async with self._queries:
                await self._holds.note(parcel, attempt, retry_in=pauses[0] if pauses else None)

    async def _attempt(self, parcel: Parcel) -> Attempt:
        with _tracer.start_as_current_span(
            f"deliver {parcel.type}",
            continued(parcel.traceparent, None),
            trace.SpanKind.CLIENT,
            {"rinf.delivery": str(parcel.deliveries[0]), "rinf.alert": str(parcel.alerts[0].id)},
        ) as span:
            try:
                attempt = await self._send(parcel)
            except Exception as error:  # Its words may hold the destination, and it must not block the queue.
                attempt = Attempt(error=f"The message could not be sent: {type(error).__name__}.")
            if attempt.status_code:
                span.set_attribute("http.response.status_code", attempt.status_code)
            if attempt.error:
                span.set_status(trace.StatusCode.ERROR, attempt.error)
                logger.info("Delivery %s did not succeed. %s", parcel.deliveries[0], attempt.error)
            return attempt

    async def _send(self, parcel: Parcel) -> Attempt:
        if parcel.destination is None:
            return Attempt(
                error="The recipient is no longer an active user of the organisation. Choose another."
            )
        if parcel.type == "webhook":
            return await post_webhook(self._settings, parcel, parcel.destination)
        # Ends before the hold on the channel does.
        async with asyncio.timeout(120), self._smtp:
            return await mail_parcel(self._settings, parcel, parcel.destination)


def _allow_many_sockets() -> None:
    """Each slow receiver keeps one open, and the usual limit is 1024."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
