"""Whether a process should be restarted, and whether it should be given work."""

import asyncio
from collections.abc import Mapping
from typing import Protocol, runtime_checkable

from fastapi import APIRouter, Request

from rinf_chassis.http.problems import unavailable
from rinf_chassis.telemetry.consumer_health import RUNNING, Vitals

router = APIRouter()


class Dependency(Protocol):
    async def healthy(self) -> bool: ...


@runtime_checkable
class Consuming(Protocol):
    vitals: Vitals
    refusal: str | None
    """Why the database must not be used with this log. Waiting will not mend it."""


@router.get("/healthz")
async def alive() -> dict[str, str]:
    if faults := [vitals.fatal for vitals in RUNNING if vitals.fatal]:
        raise unavailable("consumer-stuck", f"{' '.join(faults)} Restart the service.")
    return {"status": "alive"}


@router.get("/readyz")
async def ready(request: Request) -> dict[str, str]:
    if obstacle := await obstacle_to_work(request.app.state.dependencies):
        raise unavailable(*obstacle)
    return {"status": "ready"}


async def obstacle_to_work(dependencies: Mapping[str, Dependency]) -> tuple[str, str] | None:
    """The type and the words of the problem, if there is one."""
    consumers = [each for each in dependencies.values() if isinstance(each, Consuming)]
    for consumer in consumers:
        if consumer.refusal:
            return "foreign-database", consumer.refusal
    answers = await asyncio.gather(*(dependency.healthy() for dependency in dependencies.values()))
    if waiting := [name for name, healthy in zip(dependencies, answers, strict=True) if not healthy]:
        return "not-ready", f"Not ready: {', '.join(waiting)}."
    for consumer in consumers:
        if fault := consumer.vitals.fatal or consumer.vitals.stall:
            return "consumer-stalled", f"{fault} The service's log says why."
    return None
