"""The state of the whole register."""

import asyncio

from pydantic import BaseModel, Field

from rinf_chassis.telemetry.reports import ConsumerStatus, ServiceReport, ServiceStatus
from rinf_chassis.telemetry.topic_problem import TopicProblem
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

_UNCHECKED = TopicProblem(
    topic="all",
    check="unchecked",
    severity="warning",
    message="Kafka did not answer in time. Look at the brokers.",
)


class RegisterStatus(BaseModel):
    healthy: bool = Field(
        description="Whether every service is ready, every consumer healthy, and no topic has an error."
    )
    services: list[ServiceStatus]
    consumers: list[ConsumerStatus]
    topic_problems: list[TopicProblem] = Field(
        default=[], description="Where Kafka's topics would not keep what was accepted, whole and in order."
    )
    deliveries_failed: int | None = Field(description="GET /deliveries?status=failed lists them.")


async def register_status(services: InternalClient) -> RegisterStatus:
    responses = await services.get_from_all("status")
    reports = [
        ServiceReport.model_validate(responses[name]) if name in responses else _down(name)
        for name in services.addresses
    ]
    consumers = [each for report in reports for each in sorted(report.consumers, key=lambda each: each.name)]
    topic_problems = [_UNCHECKED]
    if asked := next(iter(responses), None):
        lags, found = await asyncio.gather(
            services.get(asked, "lags", consumer=[each.name for each in consumers]),
            services.get(asked, "topic-problems"),
        )
        for consumer in consumers:
            consumer.lag = (lags or {}).get(consumer.name, consumer.lag if consumer.healthy else None)
        if found is not None:
            topic_problems = [TopicProblem.model_validate(each) for each in found]
    return RegisterStatus(
        healthy=all(each.service.status == "ready" for each in reports)
        and all(each.healthy for each in consumers)
        and all(each.severity != "error" for each in topic_problems),
        topic_problems=topic_problems,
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
