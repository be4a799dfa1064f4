"""What all events share."""

from enum import StrEnum
from typing import ClassVar
from uuid import UUID

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
)

DATASET_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"


class Topic(StrEnum):
    """A topic's name after the installation's prefix."""

    SUBMISSIONS = "submissions"
    CHANGES = "changes"
    AUDIT = "audit"
    VERDICTS = "verdicts"


class EventData(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_bytes="base64", val_json_bytes="base64")

    event_type: ClassVar[str]


class Chunk(EventData):
    """One piece of a large payload (a parcel). It has no effect until the closing event follows."""

    event_type = "rinf.parcel.chunk.v1"

    parcel: str
    index: int = Field(ge=0, lt=2**31)
    content: bytes


class Submitter(BaseModel):
    """The sender of a submission. The log refers to users by id only."""

    user: UUID
    organisation: UUID
