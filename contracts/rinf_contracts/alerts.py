"""What a subscriber receives, in the same shape on every channel."""

from datetime import date, datetime
from enum import StrEnum
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_contracts.summaries import ChangeSummary


class AlertKind(StrEnum):
    CHANGE = "change"
    """A published version matches a subscription."""
    TAKES_EFFECT = "takes_effect"
    """A change that was announced for today now applies."""
    CONFIRMATION = "confirmation"
    """To a manager: what became of a submission."""
    LAPSE_WARNING = "lapse_warning"
    """To a manager: the validity of its data is about to end."""
    ROUTE_VERDICT = "route_verdict"
    """The verdict on a saved route has changed, for today or for a day to come."""
    SPEED_RESTRICTION = "speed_restriction"
    """A temporary speed restriction that matches a subscription was imposed, amended or lifted."""
    LAYOUT = "layout"
    """A new version of an ETCS layout matches a subscription."""
    TEST = "test"


class Alert(BaseModel):
    id: UUID = Field(description="The same on every channel and in every attempt.")
    kind: AlertKind
    subscription: UUID | None = Field(default=None, description="Null for what an organisation gets unasked.")
    dataset: str | None = None
    version: int | None = None
    submission: UUID | None = None
    status: str | None = Field(default=None, description="Of the submission, in a confirmation.")
    saved_route: UUID | None = Field(default=None, description="Whose verdict has changed.")
    speed_restriction: str | None = Field(default=None, description="The id of the one that it tells of.")
    layout: str | None = Field(default=None, description="The name of the ETCS layout that it tells of.")
    layout_version: int | None = Field(default=None, description="That layout's own version.")
    verdict: str | None = Field(default=None, description="On the saved route, from `day` on.")
    day: date | None = Field(
        default=None, description="On which the change takes effect, or the data lapses."
    )
    created_at: datetime
    summary: str = Field(description="One line.")
    changes: ChangeSummary = Field(default=ChangeSummary(), description="The elements that matched.")
    lines: list[str] = Field(default=[], description="The first changes, or reasons, in plain words.")
    link: str | None = Field(default=None, description="The whole paged list.")
    trace_id: str | None = None
