"""The result of checking a Kafka topic. It is apart from the checks, so that showing it needs no Kafka client."""

from typing import Literal

from pydantic import BaseModel, Field


class TopicProblem(BaseModel, frozen=True):
    topic: str
    check: str = Field(description="What was checked, such as `retention` or `min-insync-replicas`.")
    severity: Literal["error", "warning"] = Field(
        description="An error means that events can be lost, misordered or not written."
    )
    message: str = Field(description="The cause, and what to do about it.")
