"""The liveness and readiness probes."""

import asyncio
from collections.abc import Mapping
from typing import Protocol, runtime_checkable

from fastapi import APIRouter, Request

from rinf_chassis.http.problems import unavailable
from rinf_chassis.telemetry.consumer_health import RUNNING_CONSUMERS, ConsumerHealth

router = APIRouter()


class Dependency(Protocol):
    async def healthy(self) -> bool: ...


@runtime_checkable
class _Consumer(Protocol):
    health: ConsumerHealth
    refusal: str | None
    """Why the database must not be used with this log. Waiting will not fix it."""


@router.get("/healthz")
async def alive() -> dict[str, str]:
    if errors := [consumer.fatal for consumer in RUNNING_CONSUMERS if consumer.fatal]:
        raise unavailable("consumer-stuck", f"{' '.join(errors)} Restart the service.")
    return {"status": "alive"}


@router.get("/readyz")
async def ready(request: Request) -> dict[str, str]:
    if problem := await readiness_problem(request.app.state.dependencies):
        raise unavailable(*problem)
    return {"status": "ready"}


async def readiness_problem(dependencies: Mapping[str, Dependency]) -> tuple[str, str] | None:
    """Return the type and the detail of the problem that makes the service not ready, if any."""
    consumers = [each for each in dependencies.values() if isinstance(each, _Consumer)]
    for consumer in consumers:
        if consumer.refusal:
            return "foreign-database", consumer.refusal
    results = await asyncio.gather(*(dependency.healthy() for dependency in dependencies.values()))
    if waiting := [name for name, healthy in zip(dependencies, results, strict=True) if not healthy]:
        return "not-ready", f"Not ready: {', '.join(waiting)}."
    for consumer in consumers:
        if error := consumer.health.fatal or consumer.health.stall:
            return "consumer-stalled", f"{error} The service's log says why."
    return None
