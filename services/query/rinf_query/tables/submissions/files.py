"""Reads the bytes of a submission from the archive."""

from rinf_chassis.db.database import Database
from rinf_contracts.parcels import Parcel
from rinf_query.tables.schemas import ARCHIVED
from rinf_query.tables.waiting import wait_until_stored

_CATCH_UP_SECONDS = 20


async def fetch_archived_file(database: Database, submission: str) -> tuple[Parcel, list[bytes]] | None:
    async def read() -> tuple[Parcel, list[bytes]] | None:
        row = await database.pool.fetchrow(
            """
            SELECT parcel, ARRAY(SELECT content FROM archive.file_chunks WHERE submission = $1 ORDER BY position)
            FROM archive.files WHERE submission = $1
            """,
            submission,
        )
        return (Parcel.model_validate_json(row[0]), row[1]) if row else None

    return await wait_until_stored(database, ARCHIVED, submission, read, seconds=_CATCH_UP_SECONDS)
