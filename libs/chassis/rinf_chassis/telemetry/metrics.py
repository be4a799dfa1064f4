"""The Prometheus metrics. Gauges are worked out only when somebody asks."""

import asyncio
from collections.abc import Iterable

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from starlette.responses import Response

from rinf_chassis.db.database import DATABASE_FAULTS, Database
from rinf_chassis.telemetry.consumer_health import RUNNING

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.3, 0.5, 1, 2.5, 5, 10, 30, 120)
_COUNT_SECONDS = 2.0

REQUESTS = Counter("rinf_http_requests", "Requests answered.", ["service", "method", "route", "status"])
REQUEST_SECONDS = Histogram(
    "rinf_http_request_duration_seconds",
    "From a request to the start of its answer.",
    ["service", "method", "route"],
    buckets=_BUCKETS,
)
RETRIES = Counter("rinf_consumer_retries", "Attempts at a record that failed.", ["consumer"])
UNREADABLE = Counter("rinf_unreadable_records", "Records that were set aside.", ["consumer"])
DECISIONS = Counter("rinf_decisions", "Submissions decided.", ["status"])


class Backlog:
    """Rows that wait in the database which the process names, if it names one."""

    def __init__(self, name: str, description: str, statement: str) -> None:
        self.name, self.description, self._statement = name, description, statement
        self.database: Database | None = None

    async def count(self) -> int | None:
        if self.database is None:
            return None
        # Not a time-out, which would wait for a frozen server to confirm the cancellation.
        counting = asyncio.create_task(self._count(self.database))
        await asyncio.wait([counting], timeout=_COUNT_SECONDS)
        return None if counting.cancel() else counting.result()

    async def _count(self, database: Database) -> int | None:
        try:
            return int(await database.pool.fetchval(self._statement))
        except DATABASE_FAULTS:
            return None


OUTBOX_PENDING = Backlog(
    "rinf_outbox_pending", "Events that wait to be written to Kafka.", "SELECT count(*) FROM log_outbox"
)
DELIVERIES_FAILED = Backlog(
    "rinf_deliveries_failed",
    "Deliveries that were given up.",
    "SELECT count(*) FROM deliveries WHERE status = 'failed'",
)


def start_at_zero(counter: Counter, labels: Iterable[str]) -> None:
    """Prometheus sees no increase in a series whose first sample is 1."""
    for label in labels:
        counter.labels(label)


async def exposition(service: str) -> Response:
    gauges = CollectorRegistry()
    _add_consumers(gauges, service)
    for backlog in (OUTBOX_PENDING, DELIVERIES_FAILED):
        if (count := await backlog.count()) is not None:
            Gauge(backlog.name, backlog.description, registry=gauges).set(count)
    text = generate_latest(REGISTRY) + generate_latest(gauges)
    return Response(text, media_type="text/plain; version=0.0.4", headers={"Cache-Control": "no-store"})


def _add_consumers(gauges: CollectorRegistry, service: str) -> None:
    def gauge(name: str, description: str, *labels: str) -> Gauge:
        return Gauge(name, description, ["consumer", *labels], registry=gauges)

    lag = gauge("rinf_consumer_lag", "Records from the oldest unfinished one on.", "topic")
    oldest = gauge("rinf_consumer_oldest_pending_seconds", "How long the oldest record has been waiting.")
    healthy = gauge("rinf_consumer_healthy", "1 if it reads and no dataset has stalled.")
    for status in (vitals.status(service) for vitals in RUNNING):
        lag.labels(status.name, status.topic).set(status.lag or 0)
        oldest.labels(status.name).set(status.oldest_pending_seconds or 0)
        healthy.labels(status.name).set(status.healthy)
    for counter in (RETRIES, UNREADABLE):
        start_at_zero(counter, (vitals.name for vitals in RUNNING))
