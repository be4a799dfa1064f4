"""The events that tell of users' actions and of private alerts."""

from uuid import UUID

from pydantic import (
    Field,
)

from rinf_contracts.audit import Deed
from rinf_contracts.events._base import EventData


class ActionRecorded(EventData, Deed):
    """An entry of the audit trail. The envelope holds its id and time."""

    event_type = "rinf.audit.recorded.v1"


class RouteVerdictChanged(EventData):
    """A saved route's verdict, or the reasons for it, changed. Only the route's owner can read the details."""

    event_type = "rinf.route.verdict_changed.v1"

    id: UUID = Field(
        description="The id of the entry in the route's history of verdicts, and of an alert on it alone."
    )
    saved_route: UUID
    organisation: UUID
    dataset: str | None = Field(default=None, description="The dataset whose new version caused the check.")
    version: int | None = None


class NoticeIssued(EventData):
    """The query service raised an alert. Only its recipients can read the text."""

    event_type = "rinf.notice.issued.v1"

    id: UUID = Field(description="The id of the alert.")
    organisation: UUID | None = Field(description="Its recipient. Null for the managers of `dataset`.")
    dataset: str | None = None
