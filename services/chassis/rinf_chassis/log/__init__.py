"""Writing to the event log and consuming it. docs/consuming.md explains the guarantees."""

from rinf_chassis.log.consumer import Consumer
from rinf_chassis.log.deferred import Writer
from rinf_chassis.log.delivery import Delivery
from rinf_chassis.log.outbox import Outbox
from rinf_chassis.log.producer import LogUnavailable, Producer
from rinf_chassis.log.reading import LogReader
from rinf_chassis.log.replay import Answers, Replay

__all__ = [
    "Answers",
    "Consumer",
    "Delivery",
    "LogReader",
    "LogUnavailable",
    "Outbox",
    "Producer",
    "Replay",
    "Writer",
]
