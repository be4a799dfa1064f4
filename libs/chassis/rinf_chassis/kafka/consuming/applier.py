"""Applies one record to a schema, whether it is consumed live or replayed."""

import logging
from dataclasses import dataclass

from opentelemetry.trace import SpanKind

from rinf_chassis.kafka.consuming.delivery import Delivery, Handler
from rinf_chassis.kafka.consuming.positions import Positions
from rinf_chassis.kafka.record import Record
from rinf_chassis.kafka.tracing import extract_context, messaging_attributes, tracer
from rinf_chassis.telemetry.metrics import UNREADABLE
from rinf_chassis.telemetry.recent_spans import DATASET, SUBMISSION_ID
from rinf_contracts.events import (
    Chunk,
    Decision,
    Event,
    LayoutDecided,
    LayoutReceived,
    SubmissionReceived,
    UnreadableEvent,
    decode,
)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Applier:
    positions: Positions
    handle: Handler
    group_id: str

    def describe(self, record: Record) -> str:
        consumer, topic_name = self.positions.owner
        return f"{consumer}: {record.key} at {topic_name}[{record.partition}]@{record.offset}"

    async def attempt(self, record: Record) -> None:
        try:
            event = decode(record.value or b"")
        except UnreadableEvent as error:
            await self.positions.store_unreadable(record, str(error))
            UNREADABLE.labels(self.positions.owner[0]).inc()
            what = self.describe(record)
            logger.error("%s is unreadable, and kept in log_unreadable_records: %.500s", what, error)
            return
        if isinstance(event.data, Chunk):
            await self.positions.store_chunk(record, event.data, event.time)
        else:
            await self._deliver(event, record)

    async def _deliver(self, event: Event, record: Record) -> None:
        _, topic_name = self.positions.owner
        attributes: dict[str, str | int] = {
            **messaging_attributes("process", topic_name),
            "messaging.consumer.group.name": self.group_id,
            "messaging.destination.partition.id": str(record.partition),
            "messaging.kafka.message.key": record.key,
            "messaging.kafka.offset": record.offset,
            "messaging.message.id": event.id,
            "cloudevents.event_type": event.type,
        }
        if submission := submission_id(event):
            attributes |= {SUBMISSION_ID: submission, DATASET: record.key}
        context = extract_context(event.traceparent, event.tracestate)
        with tracer.start_as_current_span(f"process {topic_name}", context, SpanKind.CONSUMER, attributes):
            await Delivery(event, record, self.positions).deliver_to(self.handle)


def submission_id(event: Event) -> str | None:
    if isinstance(event.data, SubmissionReceived | Decision | LayoutReceived | LayoutDecided):
        return str(event.data.submission.id)
    return None
