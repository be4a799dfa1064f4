"""The spans that this process finished last, kept in memory so that seeing them needs no collector."""

import threading
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice
from typing import NamedTuple

from opentelemetry.context import Context
from opentelemetry.sdk.trace import ReadableSpan, Span, SpanProcessor
from opentelemetry.trace import SpanKind, format_span_id, format_trace_id

from rinf_chassis.telemetry.reports import Trace, TraceKind, TraceSpan, TraceSummary

SUBMISSION_ID = "rinf.submission.id"
DATASET = "rinf.dataset"

_MAX_SPANS_PER_TRACE = 400
MAX_QUERIES_PER_TRACE = 200
"""Lower than the limit on spans, because a step ends after its queries and must still fit."""


class FinishedSpan(NamedTuple):
    """A span as it is kept in memory. Times are in nanoseconds."""

    id: int
    parent: int | None
    name: str
    kind: SpanKind
    start: int
    end: int
    error: str | None
    attributes: Mapping[str, object]


@dataclass(slots=True)
class _TraceBuffer:
    free: int
    traces: OrderedDict[int, list[FinishedSpan]] = field(default_factory=OrderedDict)

    def put(self, trace_id: int, spans: list[FinishedSpan]) -> None:
        self.traces[trace_id] = spans
        self.free -= len(spans) + 1

    def take(self, trace_id: int) -> list[FinishedSpan]:
        if (spans := self.traces.pop(trace_id, None)) is None:
            return []
        self.free += len(spans) + 1
        return spans

    def trim(self) -> None:
        while self.free < 0:
            self.take(next(iter(self.traces)))


class RecentSpans(SpanProcessor):
    """Keeps recent traces. Submissions have their own buffer, so that no number of reads evicts one."""

    def __init__(self, *, submissions: int = 10_000, other: int = 2_000) -> None:
        self._submissions, self._other = _TraceBuffer(submissions), _TraceBuffer(other)
        self._lock = threading.Lock()

    def on_start(self, span: Span, parent_context: Context | None = None) -> None:
        if span.kind is SpanKind.CONSUMER or (span.kind is SpanKind.PRODUCER and span.parent):
            self._mark_as_submission(span.get_span_context().trace_id)

    def on_end(self, span: ReadableSpan) -> None:
        context, attributes, status = span.context, span.attributes or {}, span.status
        assert context and span.start_time and span.end_time
        # The gateway recognises a submission only by its response status.
        if attributes.get("http.response.status_code") == 202 or "rinf.delivery" in attributes:
            self._mark_as_submission(context.trace_id)
        parent = span.parent.span_id if span.parent else None
        error = None if status.is_ok else (status.description or "Failed")[:500]
        times = span.start_time, span.end_time
        finished = FinishedSpan(context.span_id, parent, span.name, span.kind, *times, error, attributes)
        max_spans = MAX_QUERIES_PER_TRACE if "db.system.name" in attributes else _MAX_SPANS_PER_TRACE
        self.add(context.trace_id, finished, max_spans)

    def add(self, trace_id: int, span: FinishedSpan, max_spans: int = _MAX_SPANS_PER_TRACE) -> None:
        with self._lock:
            buffer = self._submissions if trace_id in self._submissions.traces else self._other
            if (spans := buffer.traces.get(trace_id)) is None:
                buffer.put(trace_id, [span])
            elif len(spans) < max_spans:
                spans.append(span)
                buffer.free -= 1
            if buffer.free < 0:
                buffer.trim()

    def newest(self, kind: TraceKind, limit: int) -> list[TraceSummary]:
        buffer = self._submissions if kind == "submissions" else self._other
        with self._lock:
            found = list(islice((each for each in reversed(buffer.traces.items()) if each[1]), limit))
        return [_summary(*each) for each in found]

    def trace(self, trace_id: int, service: str) -> Trace | None:
        with self._lock:
            spans = list(self._submissions.traces.get(trace_id) or self._other.traces.get(trace_id) or ())
        if not spans:
            return None
        return Trace(
            **dict(_summary(trace_id, spans)), spans=[_to_trace_span(span, service) for span in spans]
        )

    def trace_of(self, submission: str) -> int | None:
        with self._lock:
            traces = self._submissions.traces.items()
            return next((id for id, spans in traces if _attribute(spans, SUBMISSION_ID) == submission), None)

    def _mark_as_submission(self, trace_id: int) -> None:
        with self._lock:
            if trace_id not in self._submissions.traces:
                self._submissions.put(trace_id, self._other.take(trace_id))
                self._submissions.trim()


RECENT_SPANS = RecentSpans()


def _attribute(spans: list[FinishedSpan], name: str) -> str | None:
    return next((str(span.attributes[name]) for span in spans if name in span.attributes), None)


def _summary(trace_id: int, spans: list[FinishedSpan]) -> TraceSummary:
    first = min(spans, key=lambda span: span.start)
    return TraceSummary(
        id=format_trace_id(trace_id),
        name=first.name,
        submission=_attribute(spans, SUBMISSION_ID),
        dataset=_attribute(spans, DATASET),
        started_at=datetime.fromtimestamp(first.start / 1e9, UTC),
        duration_ms=round((max(span.end for span in spans) - first.start) / 1e6, 3),
        failed=any(span.error for span in spans),
    )


def _to_trace_span(span: FinishedSpan, service: str) -> TraceSpan:
    return TraceSpan(
        id=format_span_id(span.id),
        parent=format_span_id(span.parent) if span.parent else None,
        service=service,
        name=span.name,
        kind=span.kind.name.lower(),
        started_at=datetime.fromtimestamp(span.start / 1e9, UTC),
        duration_ms=round((span.end - span.start) / 1e6, 3),
        error=span.error,
        attributes={
            name: value if isinstance(value, int | float) else str(value)
            for name, value in span.attributes.items()
        },
    )
