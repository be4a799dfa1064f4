"""Appends a document to the log, and waits briefly for the archive to confirm it."""

import json

from pydantic import BaseModel, Field

from rinf_chassis.db.notifications import Watch
from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_contracts.events import DocumentReceived, DocumentUpload, Event, Topic, with_chunks
from rinf_ingest.submissions.intake import not_confirmed
from rinf_ingest.submissions.upload import Upload

_ARCHIVE_SECONDS = 10


class StoredVersion(BaseModel):
    language: str = Field(description="An ISO 639-1 code.")
    version: int = Field(description="The document's newest version in this language.")
    is_new: bool = Field(description="False if that version had this content already.")


async def send(producer: Producer, document: DocumentUpload, upload: Upload) -> None:
    """Append the document to the log, and return once Kafka has it on disk."""
    received = DocumentReceived(document=document, parcel=upload.parcel)
    closing = Event.of(received, source="/ingest", subject=document.dataset, id=str(document.id))
    try:
        await producer.send(Topic.SUBMISSIONS, with_chunks(closing, upload.parcel, upload.chunks()))
    except LogUnavailableError as error:
        raise not_confirmed("document", idempotent=False) from error


async def stored_versions(confirmation: Watch, *, seconds: float = _ARCHIVE_SECONDS) -> list[StoredVersion]:
    """Wait for the archive's notification, and return the versions in it, or none if it does not come in time."""

    async def read() -> str | None:
        return confirmation.message or None

    rows = json.loads(await confirmation.wait_for(read, seconds=seconds) or "[]")
    return [StoredVersion(language=code, version=version, is_new=is_new) for code, version, is_new in rows]
