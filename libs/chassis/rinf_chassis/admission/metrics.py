"""The Prometheus metrics of admission control. `queue` is a workload's name, or `large`."""

from prometheus_client import Counter, Gauge, Histogram

RUNNING = Gauge("rinf_admission_running", "Heavy requests that hold a slot.", ["queue"])
WAITING = Gauge("rinf_admission_waiting", "Heavy requests that wait for a slot.", ["queue"])
WAIT_SECONDS = Histogram(
    "rinf_admission_wait_seconds",
    "How long a heavy request waited for its slot.",
    ["queue"],
    buckets=(0.01, 0.05, 0.25, 1, 5, 20, 60),
)
REFUSED = Counter("rinf_admission_refused", "Heavy requests that got 429 or 503.", ["queue", "status"])
ABANDONED = Counter(
    "rinf_admission_abandoned", "Heavy requests cancelled because the client left.", ["queue"]
)
