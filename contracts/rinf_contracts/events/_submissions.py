"""The events of a dataset, update or ETCS layout, from its arrival to its decision."""

from datetime import date
from operator import not_
from typing import ClassVar, Literal
from uuid import UUID

from pydantic import (
    AwareDatetime,
    BaseModel,
    Field,
)

from rinf_contracts.events._base import DATASET_NAME, EventData, Submitter
from rinf_contracts.parcels import Parcel
from rinf_contracts.reviews import DatasetPolicy, PendingStatus, Review, ReviewStatus
from rinf_contracts.successions import Succession
from rinf_contracts.summaries import ChangeSummary, Counts, FindingCounts
from rinf_contracts.updates import UpdateTerms


class SubmissionOptions(BaseModel):
    dry_run: bool = Field(default=False, description="Report findings and changes without publishing.")
    strict: bool = Field(default=False, description="Reject on warnings too.")
    allow_withdrawals: bool = Field(
        default=False, description="Accept a file that withdraws more than 20 % of the elements."
    )
    keep_updates: bool | None = Field(
        default=None,
        exclude_if=lambda keep: keep is None,
        description="For a full file: leave standing the partial updates that it has not caught up with. "
        "By default the dataset's policy decides.",
    )
    keep: list[str] = Field(
        default=[],
        exclude_if=not_,
        description="For a full file: the ids of standing values to keep, or `all`.",
    )
    take_file: list[str] = Field(
        default=[], exclude_if=not_, description="For a full file: the ids of standing values to give up."
    )
    propose: bool = Field(
        default=False, exclude_if=not_, description="Publish it only once another user has approved it."
    )
    publish_at: AwareDatetime | None = Field(
        default=None, exclude_if=not_, description="For a full file: publish it at this time."
    )


class Submission(BaseModel):
    """The metadata of a submission: what was sent, by whom and when."""

    id: UUID
    dataset: str = Field(pattern=DATASET_NAME)
    kind: Literal["dataset", "update", "layout"] = "dataset"
    layout: str | None = Field(default=None, description="For an ETCS layout: its name in the dataset.")
    options: SubmissionOptions = SubmissionOptions()
    terms: UpdateTerms | None = Field(default=None, description="The terms in the request's query.")
    submitter: Submitter
    received_at: AwareDatetime
    policy: DatasetPolicy = Field(
        default=DatasetPolicy(),
        exclude_if=lambda policy: policy == DatasetPolicy(),
        description="The dataset's policy when the submission arrived.",
    )
    country: str | None = Field(
        default=None,
        exclude_if=not_,
        description="For a full file: the country that the dataset's name or an administrator gives it.",
    )
    check_of: UUID | None = Field(
        default=None,
        exclude_if=not_,
        description="For the dry run that the register makes of a proposed or scheduled submission: its id.",
    )


class SubmissionReceived(EventData):
    """A file has arrived. The parcel holds its bytes as submitted."""

    event_type = "rinf.submission.received.v1"

    submission: Submission
    parcel: Parcel


class Decision(EventData):
    """The result of validating a submission. The parcel holds its records, one JSON object per line."""

    status: ClassVar[Literal["published", "unchanged", "checked", "rejected"]]

    submission: Submission
    version: int | None = Field(description="The dataset's version after the decision, if it has one.")
    changes: ChangeSummary
    counts: Counts | None = Field(description="The dataset's counts with the submission applied.")
    findings: FindingCounts
    comment: str | None = Field(default=None, description="The submitter's comment.")
    reverts: UUID | None = Field(default=None, description="The update that this one undoes.")
    overwrites: list[UUID] = Field(
        default=[], description="For a full dataset: the updates since the last one whose values it changes."
    )
    successions: list[Succession] = Field(
        default=[],
        exclude_if=not_,
        description="For an update that splits, joins or renames: which elements succeed which, in order.",
    )
    effective_periods: list[tuple[date, date]] = Field(
        default=[],
        exclude_if=not_,
        description="For an update with effective dates: the first and last days.",
    )
    review: Review | None = Field(
        default=None, exclude_if=not_, description="The step that ended its wait, if it was held."
    )
    approved_by: UUID | None = Field(default=None, exclude_if=not_, description="The approver's user id.")
    parcel: Parcel


class SubmissionPublished(Decision):
    """The submission became a new version of its dataset."""

    event_type = "rinf.submission.published.v1"
    status = "published"

    version: int
    counts: Counts


class SubmissionUnchanged(Decision):
    """The submission has the same content as the dataset, so no version was created."""

    event_type = "rinf.submission.unchanged.v1"
    status = "unchanged"


class SubmissionChecked(Decision):
    """A dry run passed. Its changes were not applied."""

    event_type = "rinf.submission.checked.v1"
    status = "checked"


class SubmissionRejected(Decision):
    """The submission was rejected, and the dataset is unchanged."""

    event_type = "rinf.submission.rejected.v1"
    status = "rejected"


class SubmissionHeld(EventData):
    """A submission passed its check, and waits for approval or for its time. The parcel holds its file.

    It gets its one `Decision` when it is approved or due, and none if it is returned or cancelled.
    """

    event_type = "rinf.submission.held.v1"

    submission: Submission
    status: PendingStatus
    check: UUID = Field(description="The id of the dry run, just before, that has its findings and changes.")
    version: int | None = Field(description="The version that it was checked against, if there was one.")
    parcel: Parcel


class ReviewRequested(EventData):
    """A user approves, returns, comments on or cancels a held submission, or its time has come."""

    event_type = "rinf.review.requested.v1"

    review: Review


class ReviewRecorded(EventData):
    """Validation has taken a step on a held submission that brings no decision on it."""

    event_type = "rinf.review.recorded.v1"

    review: Review
    status: ReviewStatus | None = Field(
        description="The submission's status now. Null if the step came too late, and had no effect."
    )
    submitter: Submitter | None = Field(default=None, description="Who sent the submission.")


class LayoutReceived(EventData):
    """An ETCS layout has arrived. The parcel holds its bytes as submitted."""

    event_type = "rinf.layout.received.v1"

    submission: Submission
    parcel: Parcel


class LayoutDecided(EventData):
    """The result of validating an ETCS layout. The parcel holds its findings and, if published, the layout."""

    event_type = "rinf.layout.decided.v1"

    submission: Submission
    status: Literal["published", "unchanged", "checked", "rejected"]
    version: int | None = Field(description="The layout's own version after the decision, if it has one.")
    title: str | None = Field(description="The name that the file gives.")
    changes: list[str] = Field(description="The first differences from the version before, in plain words.")
    findings: FindingCounts
    parcel: Parcel

    @property
    def layout(self) -> str:
        return self.submission.layout or ""
