"""Puts traces together from the pieces that each process has kept."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from uuid import UUID

from rinf_chassis.telemetry.recent_spans import RECENT_SPANS
from rinf_chassis.telemetry.reports import Trace, TraceKind, TraceSpan, TraceSummary
from rinf_gateway.operations.client import InternalClient
from rinf_gateway.upstreams import GATEWAY


async def recent_traces(services: InternalClient, kind: TraceKind, limit: int) -> list[TraceSummary]:
    # More than is shown, because the services do not see traces in quite the same order.
    responses = await services.get_from_all("traces", kind=kind, limit=2 * limit)
    reported = [TraceSummary.model_validate(each) for response in responses.values() for each in response]
    pieces = defaultdict(list)
    for piece in [*RECENT_SPANS.newest(kind, 2 * limit), *reported]:
        pieces[piece.id].append(piece)
    summaries = map(_merge_summaries, pieces.values())
    return sorted(summaries, key=lambda each: each.started_at, reverse=True)[:limit]


async def find_trace(services: InternalClient, id: UUID) -> Trace | None:
    """Find a trace by its own id or by a submission's. Both are 128 bits."""
    if trace := await _gather_trace(services, id.hex):
        return trace
    named = await services.get_from_all("trace-id", submission=str(id))
    # A submission that was sent twice has two traces, and validation knows the one that led to the decision.
    trace_id = named.get("validation") or next(iter(named.values()), None)
    return await _gather_trace(services, trace_id) if trace_id else None


async def _gather_trace(services: InternalClient, trace_id: str) -> Trace | None:
    responses = await services.get_from_all("trace", id=trace_id)
    pieces = [Trace.model_validate(each) for each in responses.values()]
    if own := RECENT_SPANS.trace(int(trace_id, 16), GATEWAY):
        pieces.append(own)
    if not pieces:
        return None
    spans = list(_in_causal_order([span for piece in pieces for span in piece.spans]))
    return Trace(**dict(_merge_summaries(pieces)), spans=spans)


def _merge_summaries(pieces: Sequence[TraceSummary]) -> TraceSummary:
    pieces = sorted(pieces, key=lambda each: each.started_at)
    first = pieces[0]
    ends = ((each.started_at - first.started_at).total_seconds() * 1000 + each.duration_ms for each in pieces)
    return TraceSummary(
        id=first.id,
        # The gateway's span has only the method for a name.
        name=next((each.name for each in pieces if " " in each.name), first.name),
        submission=next((each.submission for each in pieces if each.submission), None),
        dataset=next((each.dataset for each in pieces if each.dataset), None),
        started_at=first.started_at,
        duration_ms=round(max(ends), 3),
        failed=any(each.failed for each in pieces),
    )


def _in_causal_order(spans: list[TraceSpan]) -> Iterator[TraceSpan]:
    known = {span.id for span in spans}
    children = defaultdict(list)
    for span in sorted(spans, key=lambda each: each.started_at, reverse=True):
        children[span.parent if span.parent in known else None].append(span)
    waiting = children.pop(None, [])
    while waiting:
        span = waiting.pop()
        yield span
        waiting += children.pop(span.id, [])
