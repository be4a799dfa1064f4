"""Renders the metrics for Prometheus. Gauges are computed at each scrape."""

from prometheus_client import REGISTRY, CollectorRegistry, Gauge, generate_latest
from starlette.responses import Response

from rinf_chassis.db.backlog import DELIVERIES_FAILED, OUTBOX_PENDING
from rinf_chassis.service.topic_monitor import TOPIC_MONITOR
from rinf_chassis.telemetry.consumer_health import RUNNING_CONSUMERS
from rinf_chassis.telemetry.metrics import RETRIES, UNREADABLE, start_at_zero


async def metrics_response(service: str) -> Response:
    gauges = CollectorRegistry()
    _add_consumers(gauges, service)
    for backlog in (OUTBOX_PENDING, DELIVERIES_FAILED):
        if (count := await backlog.count()) is not None:
            Gauge(backlog.name, backlog.description, registry=gauges).set(count)
    labels = ("topic", "check", "severity")
    problems = Gauge("rinf_topic_problem", "1 for each problem of a Kafka topic.", labels, registry=gauges)
    for each in TOPIC_MONITOR.latest():
        problems.labels(each.topic, each.check, each.severity).set(1)
    text = generate_latest(REGISTRY) + generate_latest(gauges)
    return Response(text, media_type="text/plain; version=0.0.4", headers={"Cache-Control": "no-store"})


def _add_consumers(gauges: CollectorRegistry, service: str) -> None:
    def gauge(name: str, description: str, *labels: str) -> Gauge:
        return Gauge(name, description, ["consumer", *labels], registry=gauges)

    lag = gauge("rinf_consumer_lag", "Records from the oldest unfinished one on.", "topic")
    oldest = gauge("rinf_consumer_oldest_pending_seconds", "How long the oldest record has been waiting.")
    healthy = gauge("rinf_consumer_healthy", "1 if it reads and no dataset is held up or has stalled.")
    labels = ("dataset", "transient", "cause", "trace_id")
    held_up = gauge(
        "rinf_consumer_held_up_since_seconds", "When an event that keeps failing first did.", *labels
    )
    for status in (consumer.status(service) for consumer in RUNNING_CONSUMERS):
        lag.labels(status.name, status.topic).set(status.lag or 0)
        oldest.labels(status.name).set(status.oldest_pending_seconds or 0)
        healthy.labels(status.name).set(status.healthy)
        for each in status.holdups:
            values = (each.dataset or "", str(each.transient).lower(), each.error, each.trace_id or "")
            held_up.labels(status.name, *values).set(each.since.timestamp())
    for counter in (RETRIES, UNREADABLE):
        start_at_zero(counter, (consumer.name for consumer in RUNNING_CONSUMERS))
