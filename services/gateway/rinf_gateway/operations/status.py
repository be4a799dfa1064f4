"""The state of the whole register."""

from pydantic import BaseModel, Field

from rinf_chassis.telemetry.reports import ConsumerStatus, ServiceReport, ServiceStatus
from rinf_contracts.events import Topic
from rinf_gateway.operations.client import InternalClient

CONSUMERS = {
    "validation": {"validation": Topic.SUBMISSIONS},
    "projection": {"archive": Topic.SUBMISSIONS, "projection": Topic.CHANGES},
    "history": {"history": Topic.CHANGES},
    "query": {"saved_routes": Topic.CHANGES},
    "sparql": {"sparql": Topic.CHANGES},
    "notify": {"notify": Topic.CHANGES, "route_alerts": Topic.VERDICTS},
}
"""The consumers of each service, listed here since a service that is down cannot name them."""


class RegisterStatus(BaseModel):
    healthy: bool = Field(description="Whether every service is ready and every consumer healthy.")
    services: list[ServiceStatus]
    consumers: list[ConsumerStatus]
    deliveries_failed: int | None = Field(description="GET /deliveries?status=failed lists them.")


async def register_status(services: InternalClient) -> RegisterStatus:
    responses = await services.get_from_all("status")
    reports = [
        ServiceReport.model_validate(responses[name]) if name in responses else _down(name)
        for name in services.addresses
    ]
    consumers = [each for report in reports for each in sorted(report.consumers, key=lambda each: each.name)]
    if responses and consumers:
        lags = await services.get(next(iter(responses)), "lags", consumer=[each.name for each in consumers])
        for consumer in consumers:
            consumer.lag = (lags or {}).get(consumer.name, consumer.lag if consumer.healthy else None)
    return RegisterStatus(
        healthy=all(each.service.status == "ready" for each in reports)
        and all(each.healthy for each in consumers),
        services=[report.service for report in reports],
        consumers=consumers,
        deliveries_failed=next(
            (each.deliveries_failed for each in reports if each.deliveries_failed is not None), None
        ),
    )


def _down(service: str) -> ServiceReport:
    problem = f"The {service} service is not answering."
    consumers = [
        ConsumerStatus(
            name=name,
            service=service,
            topic=topic,
            healthy=False,
            problem=problem,
            lag=None,
            oldest_pending_seconds=None,
        )
        for name, topic in CONSUMERS.get(service, {}).items()
    ]
    return ServiceReport(
        service=ServiceStatus(name=service, status="down", problem=problem), consumers=consumers
    )
