"""What is asked of a temporary speed restriction, and what becomes of that."""

from typing import Literal
from uuid import UUID

from pydantic import AwareDatetime, BaseModel, Field, JsonValue

from rinf_contracts.restrictions import SpeedRestriction

RestrictionAction = Literal["impose", "amend", "lift"]


class RestrictionRequest(BaseModel):
    id: UUID = Field(description="Of the request.")
    dataset: str
    action: RestrictionAction
    restriction_id: str = Field(description="The restriction's id in the dataset.")
    terms: dict[str, JsonValue] = Field(description="The fields that the request gave.")
    organisation: UUID = Field(description="That sent it.")
    received_at: AwareDatetime


class Rejection(BaseModel):
    rule: str = Field(description="A stable name for the cause.")
    message: str = Field(description="The cause and its mend.")


class RestrictionStatus(RestrictionRequest):
    status: Literal["received", "published", "unchanged", "rejected"] = Field(
        default="received", description="`published` means that every route already shows it."
    )
    decided_at: AwareDatetime | None = None
    rejection: Rejection | None = None
    restriction: SpeedRestriction | None = Field(default=None, description="As the request left it.")
