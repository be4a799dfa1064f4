"""Writing to the event log and consuming it. docs/consuming.md explains the guarantees."""

from rinf_chassis.log.consumer import Consumer
from rinf_chassis.log.delivery import Delivery
from rinf_chassis.log.outbox import Outbox
from rinf_chassis.log.producer import LogUnavailable, Producer

__all__ = ["Consumer", "Delivery", "LogUnavailable", "Outbox", "Producer"]
