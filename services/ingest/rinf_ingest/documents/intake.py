"""Puts a document on the log, and waits briefly until it is readable."""

import asyncio
from contextlib import suppress
from uuid import UUID

import asyncpg
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_chassis.db.notifications import DOCUMENT_STORED
from rinf_chassis.http.problems import unavailable
from rinf_chassis.kafka import LogUnavailable, Producer
from rinf_contracts.events import DocumentReceived, DocumentUpload, Event, Topic, with_chunks
from rinf_ingest.submissions.upload import Upload

_ARCHIVE_SECONDS = 10


class StoredVersion(BaseModel):
    language: str = Field(description="An ISO 639-1 code.")
    version: int = Field(description="The document's newest version in this language.")
    is_new: bool = Field(description="False if that version had this content already.")


async def send(producer: Producer, document: DocumentUpload, upload: Upload) -> None:
    """Returns once Kafka has the document on disk."""
    received = DocumentReceived(document=document, parcel=upload.parcel)
    closing = Event.of(received, source="/ingest", subject=document.dataset, id=str(document.id))
    try:
        await producer.send(Topic.SUBMISSIONS, with_chunks(closing, upload.parcel, upload.chunks()))
    except LogUnavailable as error:
        raise unavailable(
            "log-unavailable",
            "Kafka did not confirm the document, so it is not accepted. Send it again shortly.",
        ) from error


async def stored_versions(database: Database, upload: UUID) -> list[StoredVersion]:
    """Empty if the archive is behind, or has never started."""
    with (
        database.watch(DOCUMENT_STORED, str(upload)) as watch,
        suppress(TimeoutError, asyncpg.UndefinedTableError),
    ):
        async with asyncio.timeout(_ARCHIVE_SECONDS):
            while True:
                if rows := await database.pool.fetch(
                    "SELECT language, version, is_new FROM archive.document_receipts WHERE upload = $1 ORDER BY 1",
                    upload,
                ):
                    return [StoredVersion(**row) for row in rows]
                await watch.wait(_ARCHIVE_SECONDS)
    return []
