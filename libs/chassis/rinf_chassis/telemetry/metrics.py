"""The Prometheus counters and histograms."""

from collections.abc import Iterable

from prometheus_client import Counter, Histogram

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.3, 0.5, 1, 2.5, 5, 10, 30, 120)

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


def start_at_zero(counter: Counter, labels: Iterable[str]) -> None:
    """Create the labelled series at 0, since Prometheus sees no increase in one whose first sample is 1."""
    for label in labels:
        counter.labels(label)
