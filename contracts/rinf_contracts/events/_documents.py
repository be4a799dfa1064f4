"""The events of the documents that parameters refer to."""

from uuid import UUID

from pydantic import (
    AwareDatetime,
    BaseModel,
    Field,
)

from rinf_contracts.events._base import DATASET_NAME, EventData, Submitter
from rinf_contracts.parcels import Parcel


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
