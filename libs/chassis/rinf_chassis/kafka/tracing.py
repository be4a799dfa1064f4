"""Carries the W3C trace context across the log."""

from opentelemetry import trace
from opentelemetry.context import Context
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

from rinf_contracts.events import Event

tracer = trace.get_tracer("rinf_chassis.kafka")

_propagator = TraceContextTextMapPropagator()


def with_trace_context(event: Event) -> Event:
    """Return the event with the current trace context, unless it has one."""
    if event.traceparent:
        return event
    carrier: dict[str, str] = {}
    _propagator.inject(carrier)
    return event.model_copy(update=carrier)


def trace_headers(traceparent: str | None, tracestate: str | None) -> dict[str, str]:
    fields = {"traceparent": traceparent, "tracestate": tracestate}
    return {name: value for name, value in fields.items() if value}


def extract_context(traceparent: str | None, tracestate: str | None) -> Context:
    """Return the context in which a new span continues that trace, or starts one if there is none."""
    return _propagator.extract(trace_headers(traceparent, tracestate), Context())


def messaging_attributes(operation: str, topic_name: str) -> dict[str, str]:
    return {
        "messaging.system": "kafka",
        "messaging.operation.name": operation,
        "messaging.operation.type": operation,
        "messaging.destination.name": topic_name,
    }
