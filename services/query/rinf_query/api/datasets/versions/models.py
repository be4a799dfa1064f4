"""The response models of versions, changes and timelines."""

from datetime import datetime
from operator import not_
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_chassis.http.lists import Page
from rinf_contracts.differences.views import ChangedElement, DifferenceSummary
from rinf_contracts.successions import SuccessionView
from rinf_contracts.summaries import Counts
from rinf_query.tables.submissions.people import Person

_FOR_MANAGERS = "Present only for the dataset's managers, and for the organisation that sent it."


class Publication(BaseModel):
    dataset: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that was published.")
    published_at: datetime = Field(description="From when the register said it.")
    submission: UUID = Field(description="The submission that made the version.")
    organisation: UUID = Field(description="The organisation that sent it.")
    submission_kind: Literal["dataset", "update"] = Field(description="A whole file, or a partial update.")
    comment: str | None = Field(description="What the manager says of an update.")


class Version(Publication):
    superseded_at: datetime | None = Field(description="Null for the newest version.")
    counts: Counts = Field(description="What the version holds.")
    changes: DifferenceSummary = Field(description="How it differs from the version before.")
    purged: bool = Field(description="Whether its content has outlived the retention period.")
    submitted_by: Person | None = Field(default=None, exclude_if=not_, description=_FOR_MANAGERS)
    approved_by: Person | None = Field(
        default=None, exclude_if=not_, description=f"If it was a proposal. {_FOR_MANAGERS}"
    )


class Changes(Page[ChangedElement]):
    dataset: str = Field(description="The dataset's name.")
    from_version: int | None = Field(description="0 is the empty dataset. Null if nothing was published.")
    to_version: int | None = Field(description="Null if nothing was published, as in a dry run.")
    summary: DifferenceSummary = Field(description="Counts all the changes, whatever the filters.")


class TimelineEntry(ChangedElement, Publication):
    pass


class Timeline(Page[TimelineEntry]):
    purged_until: datetime | None = Field(
        description="Changes up to this time have been purged from a dataset that has the element."
    )
    succession: SuccessionView | None = Field(
        default=None,
        exclude_if=lambda view: view is None,
        description="Present only if it was split, joined or renamed, or came of that: the last such step.",
    )
