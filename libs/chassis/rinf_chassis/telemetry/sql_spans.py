"""Records a span for each SQL statement within a sampled trace. It holds a summary, and never a value.

OpenTelemetry's asyncpg instrumentation is not used, since it has no hook to change what it does: it records each
statement's text with its literals, and starts a trace for every statement outside one, such as a poll. It cannot show
a batched statement in each caller's trace, and takes ten times the processor time.
"""

import re
from collections.abc import Sequence
from contextvars import ContextVar
from functools import lru_cache
from random import getrandbits
from time import time_ns

from asyncpg.connection import LoggedQuery
from opentelemetry import trace

from rinf_chassis.telemetry.recent_spans import MAX_QUERIES_PER_TRACE, RECENT_SPANS, FinishedSpan

BATCH_PARENTS: ContextVar[Sequence[trace.SpanContext]] = ContextVar("on_behalf_of", default=())
"""The spans of the callers in the current batch. Each gets a child span for every statement."""

_tracer = trace.get_tracer(__name__)
_NOT_CODE = re.compile(r"--[^\n]*|'[^']*'|\bDO\s+UPDATE\b|\bFOR\s+(NO\s+KEY\s+)?UPDATE\b")
_TABLE = r'\s+([a-z_"][\w."]*+)'
_WRITE = re.compile(rf"\b(INSERT|UPDATE|DELETE)(?:\s+INTO|\s+FROM)?{_TABLE}")
_READ = re.compile(rf"\bFROM{_TABLE}(?!\()")
_VERB = re.compile(r"[A-Za-z]+")


class QuerySpans:
    """An asyncpg query logger. It is called in the context of the task that ran the statement."""

    exported = False
    """Whether to create SDK spans. They cost many times more than a tuple, so only an exporter gets them."""

    def __call__(self, query: LoggedQuery) -> None:
        for parent in BATCH_PARENTS.get() or [trace.get_current_span().get_span_context()]:
            if parent.trace_flags.sampled:
                self._record(query, parent)

    def _record(self, query: LoggedQuery, parent: trace.SpanContext) -> None:
        name, attributes = _name_and_attributes(query.query)
        end = time_ns()
        start = end - int(query.elapsed * 1e9)
        # PostgreSQL's error message may quote a value.
        error = type(query.exception).__name__ if query.exception else None
        kind = trace.SpanKind.CLIENT
        if not self.exported:
            finished = FinishedSpan(
                getrandbits(64), parent.span_id, name, kind, start, end, error, attributes
            )
            RECENT_SPANS.add(parent.trace_id, finished, MAX_QUERIES_PER_TRACE)
            return
        context = trace.set_span_in_context(trace.NonRecordingSpan(parent))
        span = _tracer.start_span(name, context, kind, attributes=attributes, start_time=start)
        if error:
            span.set_status(trace.StatusCode.ERROR, error)
        span.end(end)


QUERY_SPANS = QuerySpans()


def summary(statement: str) -> str:
    """Return the statement's operation and first table, as in `INSERT versions`."""
    code = _NOT_CODE.sub(" ", statement)
    if write := _WRITE.search(code):
        return " ".join(write.groups())
    if read := _READ.search(code):
        return f"SELECT {read[1]}"
    verb = _VERB.search(code)
    return verb[0].upper().replace("WITH", "SELECT") if verb else "SQL"


@lru_cache(maxsize=1024)
def _name_and_attributes(statement: str) -> tuple[str, dict[str, str]]:
    name = summary(statement)
    return name, {"db.system.name": "postgresql", "db.query.summary": name}
