"""The events on the log, each in a CloudEvents 1.0 envelope.

Within a type's version, fields are only ever added, with a default. Readers ignore fields they do not know.
"""

from rinf_contracts.events._base import DATASET_NAME, Chunk, EventData, Submitter, Topic
from rinf_contracts.events._documents import (
    DocumentReceived,
    DocumentRecorded,
    DocumentUpload,
    DocumentWithdrawal,
    DocumentWithdrawalRecorded,
    DocumentWithdrawn,
    FindingsRechecked,
)
from rinf_contracts.events._envelope import (
    TOPIC_EVENTS,
    Envelope,
    Event,
    UnreadableEvent,
    decode,
    encode,
    with_chunks,
)
from rinf_contracts.events._notices import ActionRecorded, NoticeIssued, RouteVerdictChanged
from rinf_contracts.events._restrictions import RestrictionDecided, RestrictionRequested
from rinf_contracts.events._submissions import (
    Decision,
    LayoutDecided,
    LayoutReceived,
    ReviewRecorded,
    ReviewRequested,
    Submission,
    SubmissionChecked,
    SubmissionHeld,
    SubmissionOptions,
    SubmissionPublished,
    SubmissionReceived,
    SubmissionRejected,
    SubmissionUnchanged,
)

__all__ = [
    "DATASET_NAME",
    "TOPIC_EVENTS",
    "ActionRecorded",
    "Chunk",
    "Decision",
    "DocumentReceived",
    "DocumentRecorded",
    "DocumentUpload",
    "DocumentWithdrawal",
    "DocumentWithdrawalRecorded",
    "DocumentWithdrawn",
    "Envelope",
    "Event",
    "EventData",
    "FindingsRechecked",
    "LayoutDecided",
    "LayoutReceived",
    "NoticeIssued",
    "RestrictionDecided",
    "RestrictionRequested",
    "ReviewRecorded",
    "ReviewRequested",
    "RouteVerdictChanged",
    "Submission",
    "SubmissionChecked",
    "SubmissionHeld",
    "SubmissionOptions",
    "SubmissionPublished",
    "SubmissionReceived",
    "SubmissionRejected",
    "SubmissionUnchanged",
    "Submitter",
    "Topic",
    "UnreadableEvent",
    "decode",
    "encode",
    "with_chunks",
]
