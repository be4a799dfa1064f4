"""Stores the bytes of each submission, and gives them back."""

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_contracts.events import DocumentReceived, LayoutReceived, SubmissionReceived
from rinf_contracts.parcels import Parcel
from rinf_query.consumers.archive.documents import store_document
from rinf_query.tables.schemas import ARCHIVED
from rinf_query.tables.waiting import when_stored

_CATCH_UP_SECONDS = 20


async def store_file(delivery: Delivery) -> None:
    received = delivery.event.data
    if isinstance(received, DocumentReceived):
        await store_document(delivery, received)
    if not isinstance(received, SubmissionReceived | LayoutReceived):
        return
    submission, chunks = received.submission.id, await delivery.chunks()
    async with delivery.writes() as connection:
        await connection.execute(
            """
            WITH file AS (INSERT INTO files (submission, parcel) VALUES ($1, $2)),
            chunks AS (
                INSERT INTO file_chunks (submission, position, content)
                SELECT $1, position, content FROM unnest($3::bytea[]) WITH ORDINALITY AS c (content, position)
            )
            SELECT pg_notify($4, $1::uuid::text)
            """,
            submission,
            received.parcel.model_dump_json(),
            chunks,
            ARCHIVED,
        )


async def stored_file(database: Database, submission: str) -> tuple[Parcel, list[bytes]] | None:
    async def read() -> tuple[Parcel, list[bytes]] | None:
        row = await database.pool.fetchrow(
            """
            SELECT parcel, ARRAY(SELECT content FROM archive.file_chunks WHERE submission = $1 ORDER BY position)
            FROM archive.files WHERE submission = $1
            """,
            submission,
        )
        return (Parcel.model_validate_json(row[0]), row[1]) if row else None

    return await when_stored(database, ARCHIVED, submission, read, seconds=_CATCH_UP_SECONDS)
