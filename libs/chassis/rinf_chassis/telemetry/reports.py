"""Models of the status and traces that a service reports to the gateway, and the gateway to an administrator."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

TraceKind = Literal["submissions", "other"]


class Holdup(BaseModel):
    """An event that keeps failing. It is tried again for ever, and its dataset's later events wait behind it."""

    dataset: str | None = Field(description="For route alerts, the saved route. Null if it is not known.")
    since: datetime
    attempts: int
    transient: bool = Field(
        description="True for an outage or a lack of space. Otherwise the event will not pass by itself."
    )
    error: str = Field(description="The type of the last error.")
    cause: str = Field(description="Its message.")
    record: str | None = Field(default=None, description="Its place on the log: topic[partition]@offset.")
    submission: str | None = None
    trace_id: str | None = None


class ConsumerStatus(BaseModel):
    name: str
    service: str
    topic: str
    healthy: bool
    problem: str | None = Field(description="Why it is not healthy.")
    lag: int | None = Field(description="Records from its oldest unfinished one on. Null if that is unknown.")
    oldest_pending_seconds: float | None = Field(description="How long its oldest record has been waiting.")
    holdups: list[Holdup] = Field(default=[], description="The events that keep failing, in any instance.")


class ServiceStatus(BaseModel):
    name: str
    status: Literal["ready", "not_ready", "down"]
    problem: str | None = Field(description="Why it is not ready.")
    outbox_pending: int | None = Field(default=None, description="Events that wait to be written to Kafka.")


class ServiceReport(BaseModel):
    service: ServiceStatus
    consumers: list[ConsumerStatus] = []
    deliveries_failed: int | None = None


class TraceSummary(BaseModel):
    id: str
    name: str = Field(description="The route or step with which it began.")
    submission: str | None = Field(description="The id of the submission that it follows.")
    dataset: str | None
    started_at: datetime
    duration_ms: float
    failed: bool = Field(description="Whether a step failed, even if it succeeded when tried again.")


class TraceSpan(BaseModel):
    id: str
    parent: str | None = Field(description="The id of the span that caused it.")
    service: str
    name: str
    kind: str = Field(description="server, client, producer, consumer or internal.")
    started_at: datetime
    duration_ms: float
    error: str | None
    attributes: dict[str, str | bool | int | float] = Field(description="Named as OpenTelemetry names them.")


class Trace(TraceSummary):
    spans: list[TraceSpan] = Field(description="Each is followed by those that it caused, oldest first.")
