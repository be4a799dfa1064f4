"""The alert that a subscriber receives, in the same shape on every channel."""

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
    """To an infrastructure manager: the result of a submission."""
    LAPSE_WARNING = "lapse_warning"
    """To an infrastructure manager: its data is about to expire."""
    ROUTE_VERDICT = "route_verdict"
    """The verdict on one or more saved routes has changed, for today or for a future date."""
    SPEED_RESTRICTION = "speed_restriction"
    """A temporary speed restriction that matches a subscription was imposed, amended or lifted."""
    LAYOUT = "layout"
    """A new version of an ETCS layout matches a subscription."""
    ASSESSMENT_LAPSED = "assessment_lapsed"
    """Assessments of the organisation no longer hold, or will end before newly announced values."""
    DATA_REQUEST = "data_request"
    """To an infrastructure manager: an undertaking asks for missing values."""
    DATA_PROVIDED = "data_provided"
    """A manager has closed one of the organisation's requests for data."""
    UPDATE_UNDONE = "update_undone"
    """To an infrastructure manager: a full file has undone values of its partial updates."""
    TEST = "test"


class RouteHit(BaseModel):
    """One of the saved routes in an alert on several."""

    saved_route: UUID = Field(description="The route's id.")
    name: str = Field(description="The route's name.")
    previous_verdict: str = Field(description="The same as `verdict` if only its way or its reasons changed.")
    verdict: str = Field(description="From `day` on.")
    day: date = Field(description="When the change takes effect.")


class Alert(BaseModel):
    id: UUID = Field(description="The alert's id, the same on every channel and in every retry.")
    kind: AlertKind
    subscription: UUID | None = Field(default=None, description="Null if sent without a subscription.")
    dataset: str | None = None
    version: int | None = None
    submission: UUID | None = None
    status: str | None = Field(default=None, description="In a confirmation: the submission's status.")
    saved_route: UUID | None = Field(
        default=None, description="The saved route whose verdict changed, if only one did."
    )
    routes: list[RouteHit] = Field(
        default=[], description="If several did: the first 1,000, the worst verdict first. `link` has all."
    )
    route_counts: dict[str, int] = Field(
        default={}, description="If several did: how many have each verdict."
    )
    assessment: UUID | None = Field(default=None, description="The assessment concerned, if just one is.")
    data_request: UUID | None = Field(default=None, description="The request for data concerned.")
    speed_restriction: str | None = Field(default=None, description="The id of the restriction concerned.")
    layout: str | None = Field(default=None, description="The name of the ETCS layout concerned.")
    layout_version: int | None = Field(default=None, description="That layout's own version.")
    verdict: str | None = Field(
        default=None, description="The saved route's verdict from `day` on. Of several, the worst."
    )
    day: date | None = Field(default=None, description="When the change takes effect or the data expires.")
    created_at: datetime
    summary: str = Field(description="A one-line summary.")
    changes: ChangeSummary = Field(default=ChangeSummary(), description="The elements that matched.")
    lines: list[str] = Field(default=[], description="The first changes, or reasons, in plain words.")
    link: str | None = Field(default=None, description="A link to the full, paged list.")
    trace_id: str | None = None
