"""Requests to impose, amend or lift a temporary speed restriction, and their results."""

from typing import Literal
from uuid import UUID

from pydantic import AwareDatetime, BaseModel, Field, JsonValue

from rinf_contracts.restrictions import SpeedRestriction

RestrictionAction = Literal["impose", "amend", "lift"]


class RestrictionRequest(BaseModel):
    id: UUID = Field(description="The request's id.")
    dataset: str
    action: RestrictionAction
    restriction_id: str = Field(description="The restriction's id in the dataset.")
    terms: dict[str, JsonValue] = Field(description="The fields that the request gave.")
    organisation: UUID = Field(description="The organisation that sent the request.")
    received_at: AwareDatetime


class Rejection(BaseModel):
    rule: str = Field(description="A stable name for the cause.")
    message: str = Field(description="What is wrong, and how to fix it.")


class RestrictionStatus(RestrictionRequest):
    status: Literal["received", "published", "unchanged", "rejected"] = Field(
        default="received", description="`published` means that every endpoint already shows it."
    )
    decided_at: AwareDatetime | None = None
    rejection: Rejection | None = None
    restriction: SpeedRestriction | None = Field(default=None, description="Its state after the request.")
