"""Stores the bytes of each submission."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import DocumentReceived, DocumentWithdrawn, LayoutReceived, SubmissionReceived
from rinf_query.consumers.archive.documents import store_document, withdraw_document
from rinf_query.tables.schemas import ARCHIVED


async def store_file(delivery: Delivery) -> None:
    received = delivery.event.data
    if isinstance(received, DocumentReceived):
        await store_document(delivery, received)
    elif isinstance(received, DocumentWithdrawn):
        await withdraw_document(delivery, received.withdrawal)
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
