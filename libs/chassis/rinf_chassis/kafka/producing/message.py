"""An event as it is written to Kafka, or kept in the outbox until then."""

from typing import NamedTuple, Self

from rinf_chassis.kafka.record import PLACEMENT_HEADER
from rinf_chassis.kafka.tracing import trace_headers, with_trace_context
from rinf_contracts.events import Event, Topic, encode

# Kafka's default cap of 1 MiB, less room for the key, the headers and the framing.
MAX_VALUE_BYTES = 1024 * 1024 - 4096


class EventTooLargeError(ValueError):
    """The event exceeds Kafka's limit, so no retry could send it. Its payload has to travel as a parcel."""


class Message(NamedTuple):
    topic: Topic
    key: str
    value: bytes
    traceparent: str | None
    tracestate: str | None

    @classmethod
    def of(cls, topic: Topic, event: Event) -> Self:
        event = with_trace_context(event)
        value = encode(event)
        if len(value) > MAX_VALUE_BYTES:
            raise EventTooLargeError(f"{event.type} takes {len(value)} bytes; the limit is {MAX_VALUE_BYTES}")
        return cls(topic, event.subject, value, event.traceparent, event.tracestate)

    def headers(self, partitions: int) -> list[tuple[str, bytes]]:
        headers = {"content-type": "application/cloudevents+json", PLACEMENT_HEADER: str(partitions)}
        headers |= trace_headers(self.traceparent, self.tracestate)
        return [(name, value.encode()) for name, value in headers.items()]
