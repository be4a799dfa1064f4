"""The CloudEvents envelope, and the types that each topic carries."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any, Literal, Self
from uuid import uuid4

from pydantic import (
    AwareDatetime,
    BaseModel,
    ConfigDict,
    Field,
    SerializeAsAny,
    ValidationError,
)

from rinf_contracts.events._base import Chunk, EventData, Topic
from rinf_contracts.events._documents import (
    DocumentReceived,
    DocumentRecorded,
    DocumentWithdrawalRecorded,
    DocumentWithdrawn,
    FindingsRechecked,
)
from rinf_contracts.events._notices import ActionRecorded, NoticeIssued, RouteVerdictChanged
from rinf_contracts.events._restrictions import RestrictionDecided, RestrictionRequested
from rinf_contracts.events._submissions import (
    LayoutDecided,
    LayoutReceived,
    ReviewRecorded,
    ReviewRequested,
    SubmissionChecked,
    SubmissionHeld,
    SubmissionPublished,
    SubmissionReceived,
    SubmissionRejected,
    SubmissionUnchanged,
)
from rinf_contracts.parcels import Parcel


class UnreadableEvent(Exception):
    """A record on the log is malformed, or has an event type that this release does not know."""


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
