"""The events of temporary speed restrictions."""

from uuid import UUID

from pydantic import (
    Field,
)

from rinf_contracts.events._base import EventData
from rinf_contracts.restriction_requests import RestrictionRequest, RestrictionStatus
from rinf_contracts.restrictions import SpeedRestriction


class RestrictionRequested(EventData):
    """An infrastructure manager requests to impose, amend or lift a temporary speed restriction."""

    event_type = "rinf.speed_restriction.requested.v1"

    request: RestrictionRequest
    user: UUID = Field(description="The id of the user who sent the request.")


class RestrictionDecided(EventData):
    """The result of validating a speed restriction request. The dataset's version does not change."""

    event_type = "rinf.speed_restriction.decided.v1"

    decision: RestrictionStatus
    before: SpeedRestriction | None = Field(default=None, description="The revision that it supersedes.")
