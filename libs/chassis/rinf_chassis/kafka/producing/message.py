"""An event as it is written to Kafka, or kept in the outbox until then."""

from typing import NamedTuple, Self

from rinf_chassis.kafka.tracing import stamped, trace_headers
from rinf_contracts.events import Event, Topic, encode

# Kafka's default cap of 1 MiB, less room for the key, the headers and the framing.
LARGEST_VALUE = 1024 * 1024 - 4096


class EventTooLarge(ValueError):
    """No retry could send this event: its payload has to travel as a parcel."""


class Message(NamedTuple):
    topic: Topic
    key: str
    value: bytes
    traceparent: str | None
    tracestate: str | None

    @classmethod
    def of(cls, topic: Topic, event: Event) -> Self:
        event = stamped(event)
        value = encode(event)
        if len(value) > LARGEST_VALUE:
            raise EventTooLarge(f"{event.type} takes {len(value)} bytes; the limit is {LARGEST_VALUE}")
        return cls(topic, event.subject, value, event.traceparent, event.tracestate)

    def headers(self) -> list[tuple[str, bytes]]:
        headers = {"content-type": "application/cloudevents+json"}
        headers |= trace_headers(self.traceparent, self.tracestate)
        return [(name, value.encode()) for name, value in headers.items()]
