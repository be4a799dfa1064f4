"""Writing to the event log and consuming it. docs/contributors/architecture.md explains the guarantees."""

from rinf_chassis.db.deferred import Writer
from rinf_chassis.kafka.consuming.consumer import Consumer
from rinf_chassis.kafka.consuming.delivery import Delivery
from rinf_chassis.kafka.consuming.replay import Replay, RepliesTo
from rinf_chassis.kafka.producing.outbox import Outbox
from rinf_chassis.kafka.producing.producer import LogUnavailableError, Producer
from rinf_chassis.kafka.reader import LogReader

__all__ = [
    "Consumer",
    "Delivery",
    "LogReader",
    "LogUnavailableError",
    "Outbox",
    "Producer",
    "Replay",
    "RepliesTo",
    "Writer",
]
