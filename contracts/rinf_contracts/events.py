"""The events on the log, each in a CloudEvents 1.0 envelope.

Within a type's version, fields are only ever added, with a default. Readers ignore fields they do not know.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from enum import StrEnum
from operator import not_
from typing import Any, ClassVar, Literal, Self
from uuid import UUID, uuid4

from pydantic import (
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    SerializeAsAny,
    ValidationError,
)

from rinf_contracts.audit import Deed
from rinf_contracts.parcels import Parcel
from rinf_contracts.restriction_requests import RestrictionRequest, RestrictionStatus
from rinf_contracts.restrictions import SpeedRestriction
from rinf_contracts.reviews import DatasetPolicy, PendingStatus, Review, ReviewStatus
from rinf_contracts.successions import Succession
from rinf_contracts.summaries import ChangeSummary, Counts, FindingCounts
from rinf_contracts.updates import UpdateTerms

DATASET_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"


class Topic(StrEnum):
    """A topic's name after the installation's prefix."""

    SUBMISSIONS = "submissions"
    CHANGES = "changes"
    AUDIT = "audit"
    VERDICTS = "verdicts"


class UnreadableEvent(Exception):
    """A record on the log is malformed, or has an event type that this release does not know."""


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


class DocumentUpload(BaseModel):
    """The metadata of a document: which one was sent, by whom and when."""

    id: UUID
    dataset: str = Field(pattern=DATASET_NAME)
    reference: str = Field(description="The text by which parameters refer to the document.")
    languages: list[str] = Field(description="The ISO 639-1 codes of the languages that the file is in.")
    submitter: Submitter
    received_at: AwareDatetime


class DocumentReceived(EventData):
    """A document that parameters refer to has arrived. The parcel holds its bytes."""

    event_type = "rinf.document.received.v1"

    document: DocumentUpload
    parcel: Parcel


class DocumentRecorded(EventData):
    """Validation has recorded a document, and counts it as present in the dataset's later submissions."""

    event_type = "rinf.document.recorded.v1"

    document: DocumentUpload
    sha256: str = Field(description="The digest of its content.")


class DocumentWithdrawal(BaseModel):
    """Which document is withdrawn, by whom and when."""

    id: UUID
    dataset: str = Field(pattern=DATASET_NAME)
    reference: str = Field(description="The text by which parameters refer to the document.")
    languages: list[str] = Field(description="The ISO 639-1 codes of the languages. Empty for all.")
    submitter: Submitter
    received_at: AwareDatetime


class DocumentWithdrawn(EventData):
    """A document no longer holds. Its versions stay on the log, and can still be fetched."""

    event_type = "rinf.document.withdrawn.v1"

    withdrawal: DocumentWithdrawal


class DocumentWithdrawalRecorded(EventData):
    """Validation no longer counts a document as present."""

    event_type = "rinf.document.withdrawal_recorded.v1"

    withdrawal: DocumentWithdrawal


class FindingsRechecked(EventData):
    """Some rules were run again on a whole dataset, with no new version.

    The parcel holds one `StandingFindings` record, whose groups replace all findings of those rules.
    """

    event_type = "rinf.findings.rechecked.v1"

    dataset: str
    rules: list[str]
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


TOPIC_EVENTS: dict[Topic, tuple[type[EventData], ...]] = {
    Topic.SUBMISSIONS: (
        Chunk,
        SubmissionReceived,
        ReviewRequested,
        DocumentReceived,
        DocumentWithdrawn,
        RestrictionRequested,
        LayoutReceived,
    ),
    Topic.CHANGES: (
        Chunk,
        SubmissionPublished,
        SubmissionUnchanged,
        SubmissionChecked,
        SubmissionRejected,
        SubmissionHeld,
        ReviewRecorded,
        DocumentRecorded,
        DocumentWithdrawalRecorded,
        FindingsRechecked,
        RestrictionDecided,
        LayoutDecided,
    ),
    Topic.AUDIT: (ActionRecorded,),
    Topic.VERDICTS: (RouteVerdictChanged, NoticeIssued),
}
_DATA_TYPES = {data.event_type: data for types in TOPIC_EVENTS.values() for data in types}


class Envelope(BaseModel):
    """The CloudEvents attributes, with the distributed tracing extension."""

    model_config = ConfigDict(frozen=True)

    specversion: Literal["1.0"] = "1.0"
    id: str = Field(description="Duplicates of an event on the log have the same id.")
    type: str
    source: str
    subject: str = Field(
        description="The Kafka key: the dataset's name, a saved route's id, or `trail` for audit events."
    )
    time: AwareDatetime
    datacontenttype: Literal["application/json"] = "application/json"
    traceparent: str | None = None
    tracestate: str | None = None


class Event(Envelope):
    data: SerializeAsAny[EventData]

    @property
    def trace_id(self) -> str | None:
        return self.traceparent[3:35] if self.traceparent else None

    @classmethod
    def of(
        cls,
        data: EventData,
        *,
        source: str,
        subject: str,
        id: str | None = None,
        time: datetime | None = None,
    ) -> Self:
        return cls(
            id=id or uuid4().hex,
            type=data.event_type,
            source=source,
            subject=subject,
            time=time or datetime.now(UTC),
            data=data,
        )


class _RawEvent(Envelope):
    data: dict[str, Any]


def encode(event: Event) -> bytes:
    absent = {name for name in ("traceparent", "tracestate") if getattr(event, name) is None}
    return event.model_dump_json(exclude=absent).encode()


def decode(record: bytes) -> Event:
    try:
        raw = _RawEvent.model_validate_json(record)
        data_type = _DATA_TYPES.get(raw.type)
        if data_type is None:
            raise UnreadableEvent(f"The event type {raw.type!r} is unknown.")
        return Event(**{**dict(raw), "data": data_type.model_validate(raw.data)})
    except ValidationError as error:
        first = error.errors()[0]
        raise UnreadableEvent(f"{'.'.join(map(str, first['loc'])) or 'record'}: {first['msg']}") from error


def with_chunks(closing: Event, parcel: Parcel, contents: Iterable[bytes]) -> Iterator[Event]:
    """Yield a parcel's chunk events, then its closing event."""
    for index, content in enumerate(contents):
        chunk = Chunk(parcel=parcel.id, index=index, content=content)
        yield Event.of(chunk, source=closing.source, subject=closing.subject, id=f"{parcel.id}-{index}")
    yield closing
