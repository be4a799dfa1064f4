"""What keeps a submission from being published at once, and the steps that end the wait."""

from enum import StrEnum
from typing import Literal
from uuid import UUID

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

PendingStatus = Literal["proposed", "scheduled"]
ReviewStatus = Literal[PendingStatus, "returned", "cancelled"]


class DatasetPolicy(BaseModel):
    """The rules that a dataset's managers have set for what is sent to it."""

    model_config = ConfigDict(frozen=True)

    standing_updates: Literal["overwrite", "keep", "refuse"] = Field(
        default="overwrite",
        description="What a full file does to the partial updates that it lacks, unless it gives `keep_updates`.",
    )
    require_approval: bool = Field(
        default=False,
        description="Every file and update becomes a proposal. Speed restrictions need no approval.",
    )


class ReviewAction(StrEnum):
    APPROVE = "approve"
    RETURN = "return"
    COMMENT = "comment"
    CANCEL = "cancel"
    RELEASE = "release"
    """The time of a scheduled release has come. The register takes this step itself."""


class Review(BaseModel):
    """One step on a proposed or scheduled submission."""

    id: UUID
    submission: UUID
    dataset: str
    action: ReviewAction
    user: UUID | None = Field(default=None, description="Null for a step of the register itself.")
    organisation: UUID | None = None
    comment: str | None = None
    received_at: AwareDatetime
