"""Endpoints for the status, traces and metrics of the running register."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.http.lists import Page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_chassis.service.prometheus import metrics_response
from rinf_chassis.telemetry.reports import Trace, TraceKind, TraceSummary
from rinf_gateway.operations.client import AdministratorClient, require_administrator
from rinf_gateway.operations.status import RegisterStatus, register_status
from rinf_gateway.operations.traces import find_trace, recent_traces
from rinf_gateway.upstreams import GATEWAY

router = api_router("Operations")
metrics_router = APIRouter(include_in_schema=False)


class TraceQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: TraceKind = Field(
        default="submissions", description="Submissions with what follows from them, or all other requests."
    )
    limit: int = Field(default=20, ge=1, le=200, description="How many of the newest.")


@router.get("/operations/status")
async def get_operations_status(services: AdministratorClient) -> RegisterStatus:
    """Each service's health, each consumer's lag, and what waits or has failed. For administrators."""
    return await register_status(services)


@router.get("/operations/traces")
async def list_traces(
    services: AdministratorClient, query: Annotated[TraceQuery, Query()]
) -> Page[TraceSummary]:
    """The traces that the services still hold in memory, newest first. For administrators."""
    traces = await recent_traces(services, query.kind, query.limit)
    return Page(items=traces, total=len(traces))


@router.get("/operations/traces/{id}")
async def get_trace(
    services: AdministratorClient, id: Annotated[str, Path(description="A trace's id or a submission's.")]
) -> Trace:
    """One trace with its spans from every service. For administrators."""
    try:
        wanted = UUID(id.strip())
    except ValueError as error:
        detail = "That is not the id of a trace or of a submission. Either has 32 hexadecimal digits."
        raise Problem(422, "invalid-request", detail) from error
    if trace := await find_trace(services, wanted):
        return trace
    raise Problem(
        404,
        "unknown-trace",
        "No service holds that trace. They keep only recent ones, and none over a restart. "
        "To keep more, export them with OTEL_EXPORTER_OTLP_ENDPOINT.",
    )


@metrics_router.get("/metrics")
async def metrics(request: Request) -> Response:
    if not request.app.state.open_metrics:
        await require_administrator(request)
    return await metrics_response(GATEWAY)
