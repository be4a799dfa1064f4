"""Internal endpoints for Prometheus and the gateway. The gateway does not proxy these paths."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from rinf_chassis.auth import Administrator
from rinf_chassis.db.backlog import DELIVERIES_FAILED, OUTBOX_PENDING
from rinf_chassis.service.health import readiness_problem
from rinf_chassis.service.prometheus import metrics_response
from rinf_chassis.service.topic_monitor import find_topic_problems
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.consumer_health import RUNNING_CONSUMERS
from rinf_chassis.telemetry.recent_spans import RECENT_SPANS
from rinf_chassis.telemetry.reports import ServiceReport, ServiceStatus, Trace, TraceKind, TraceSummary
from rinf_chassis.telemetry.topic_problem import TopicProblem

router = APIRouter()


@router.get("/metrics")
async def metrics(request: Request) -> Response:
    return await metrics_response(request.app.title)


@router.get("/internal/administrator", status_code=204)
async def check_administrator(_: Administrator) -> None:
    """Respond with 204 to an administrator. The gateway asks this, since it has no database."""


@router.get("/internal/status")
async def status(request: Request) -> ServiceReport:
    name, problem = request.app.title, await readiness_problem(request.app.state.dependencies)
    return ServiceReport(
        service=ServiceStatus(
            name=name,
            status="not_ready" if problem else "ready",
            problem=problem[1] if problem else None,
            outbox_pending=await OUTBOX_PENDING.count(),
        ),
        consumers=await asyncio.gather(*(each.status_of_group(name) for each in RUNNING_CONSUMERS)),
        deliveries_failed=await DELIVERIES_FAILED.count(),
    )


@router.get("/internal/lags")
async def lags(consumer: Annotated[list[str], Query()]) -> dict[str, int]:
    # The gateway imports this module too, and starts sooner without Kafka's client.
    from rinf_chassis.kafka.lag import group_lags

    return await group_lags(Settings(), consumer)


@router.get("/internal/topic-problems")
async def topic_problems() -> list[TopicProblem]:
    return await find_topic_problems(Settings())


@router.get("/internal/traces")
async def traces(kind: TraceKind, limit: Annotated[int, Query(ge=1, le=1000)]) -> list[TraceSummary]:
    return RECENT_SPANS.newest(kind, limit)


@router.get("/internal/trace")
async def trace(request: Request, id: Annotated[str, Query(pattern="^[0-9a-f]{32}$")]) -> Trace | None:
    return RECENT_SPANS.trace(int(id, 16), request.app.title)


@router.get("/internal/trace-id")
async def trace_id(submission: str) -> str | None:
    found = RECENT_SPANS.trace_of(submission)
    return None if found is None else f"{found:032x}"
