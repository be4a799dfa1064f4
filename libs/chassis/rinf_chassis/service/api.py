"""For Prometheus and the gateway. These paths lie outside those that the gateway passes on."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from rinf_chassis.auth import Administrator
from rinf_chassis.db.backlog import DELIVERIES_FAILED, OUTBOX_PENDING
from rinf_chassis.service.health import obstacle_to_work
from rinf_chassis.service.prometheus import exposition
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.consumer_health import RUNNING
from rinf_chassis.telemetry.recent_spans import RECENT
from rinf_chassis.telemetry.reports import ServiceReport, ServiceStatus, Trace, TraceKind, TraceSummary

router = APIRouter()


@router.get("/metrics")
async def metrics(request: Request) -> Response:
    return await exposition(request.app.title)


@router.get("/internal/administrator", status_code=204)
async def vouch(_: Administrator) -> None:
    """The gateway has no database in which to look a caller up."""


@router.get("/internal/status")
async def status(request: Request) -> ServiceReport:
    name, obstacle = request.app.title, await obstacle_to_work(request.app.state.dependencies)
    return ServiceReport(
        service=ServiceStatus(
            name=name,
            status="not_ready" if obstacle else "ready",
            problem=obstacle[1] if obstacle else None,
            outbox_pending=await OUTBOX_PENDING.count(),
        ),
        consumers=[vitals.status(name) for vitals in RUNNING],
        deliveries_failed=await DELIVERIES_FAILED.count(),
    )


@router.get("/internal/lags")
async def lags(consumer: Annotated[list[str], Query()]) -> dict[str, int]:
    # The gateway imports this module too, and starts sooner without Kafka's client.
    from rinf_chassis.kafka.lag import group_lags

    return await group_lags(Settings(), consumer)


@router.get("/internal/traces")
async def traces(kind: TraceKind, limit: Annotated[int, Query(ge=1, le=1000)]) -> list[TraceSummary]:
    return RECENT.newest(kind, limit)


@router.get("/internal/trace")
async def trace(request: Request, id: Annotated[str, Query(pattern="^[0-9a-f]{32}$")]) -> Trace | None:
    return RECENT.trace(int(id, 16), request.app.title)


@router.get("/internal/trace-id")
async def trace_id(submission: str) -> str | None:
    found = RECENT.trace_of(submission)
    return None if found is None else f"{found:032x}"
