import pytest
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import SimpleSpanProcessor
from opentelemetry.sdk.trace.export.in_memory_span_exporter import InMemorySpanExporter
from opentelemetry.trace import SpanKind, Tracer

from rinf_chassis.kafka import Delivery, Outbox
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.events import Topic
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event


@pytest.fixture
def spans() -> InMemorySpanExporter:
    return InMemorySpanExporter()


@pytest.fixture
def tracer(spans: InMemorySpanExporter, monkeypatch: pytest.MonkeyPatch) -> Tracer:
    """Leaves the global provider alone, since a process can set that only once."""
    provider = TracerProvider()
    provider.add_span_processor(SimpleSpanProcessor(spans))
    tracer = provider.get_tracer("tests")
    for module in ("producing.producer", "consuming.applier", "producing.outbox"):
        monkeypatch.setattr(f"rinf_chassis.kafka.{module}.tracer", tracer)
    return tracer


async def test_each_event_keeps_its_own_trace_through_two_consumers_and_the_outbox(
    rig: Rig, tracer: Tracer, spans: InMemorySpanExporter
) -> None:
    began, ended = {}, {}

    async def pass_on(delivery: Delivery) -> None:
        async with delivery.transaction() as connection:
            await outbox.add(connection, Topic.CHANGES, [event("XA", delivery.event.id)])
        outbox.wake()

    async def note_trace(delivery: Delivery) -> None:
        ended[delivery.event.id] = current_trace_id()

    for name in ("first", "second", "third"):
        with tracer.start_as_current_span("request"):
            began[name] = current_trace_id()
            await rig.send(event("XA", name))
    async with (
        Outbox(rig.database, rig.producer) as outbox,
        rig.consumer(pass_on, name="validation"),
        rig.consumer(note_trace, name="projection", topic=Topic.CHANGES),
    ):
        await async_wait_until(lambda: len(spans.get_finished_spans()) == 15)

    assert ended == began
    assert len(set(began.values())) == 3
    first = [span for span in spans.get_finished_spans() if f"{span.context.trace_id:032x}" == began["first"]]
    kinds = [span.kind for span in first]
    assert (kinds.count(SpanKind.PRODUCER), kinds.count(SpanKind.CONSUMER)) == (2, 2)
    assert began["first"] in dict((await rig.records())[0].headers)["traceparent"].decode()
