"""Appends a document to the log, and waits briefly for the archive to confirm it."""

import json

from pydantic import BaseModel, Field

from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_contracts.events import (
    DocumentReceived,
    DocumentUpload,
    DocumentWithdrawal,
    DocumentWithdrawn,
    Event,
    Topic,
    with_chunks,
)
from rinf_ingest.submissions.intake import not_confirmed
from rinf_ingest.submissions.upload import Upload

_ARCHIVE_SECONDS = 10
_FINDINGS_SECONDS = 5


class StoredVersion(BaseModel):
    language: str = Field(description="An ISO 639-1 code.")
    version: int = Field(description="The document's newest version in this language.")
    is_new: bool = Field(description="False if that version had this content, or was withdrawn, already.")


async def send(producer: Producer, document: DocumentUpload, upload: Upload) -> None:
    """Append the document to the log, and return once Kafka has it on disk."""
    received = DocumentReceived(document=document, parcel=upload.parcel)
    closing = Event.of(received, source="/ingest", subject=document.dataset, id=str(document.id))
    try:
        await producer.send(Topic.SUBMISSIONS, with_chunks(closing, upload.parcel, upload.chunks()))
    except LogUnavailableError as error:
        raise not_confirmed("document", idempotent=False) from error


async def send_withdrawal(producer: Producer, withdrawal: DocumentWithdrawal) -> None:
    withdrawn = DocumentWithdrawn(withdrawal=withdrawal)
    event = Event.of(withdrawn, source="/ingest", subject=withdrawal.dataset, id=str(withdrawal.id))
    try:
        await producer.send(Topic.SUBMISSIONS, [event])
    except LogUnavailableError as error:
        raise not_confirmed("withdrawal", idempotent=False) from error


async def findings_renewed(confirmation: Watch) -> bool:
    """Wait briefly until the dataset's findings take account of the change, and return whether they do."""
    return await _message(confirmation, _FINDINGS_SECONDS) is not None


async def stored_versions(confirmation: Watch, *, seconds: float = _ARCHIVE_SECONDS) -> list[StoredVersion]:
    """Wait for the archive's notification, and return the versions in it, or none if it does not come in time."""
    rows = json.loads(await _message(confirmation, seconds) or "[]")
    return [StoredVersion(language=code, version=version, is_new=is_new) for code, version, is_new in rows]


async def _message(confirmation: Watch, seconds: float) -> str | None:
    async def read() -> str | None:
        return confirmation.message or None

    return await confirmation.wait_for(read, seconds=seconds)
