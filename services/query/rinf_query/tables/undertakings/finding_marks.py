"""Orders the writes to a dataset's assignments and acceptances."""

from rinf_chassis.db.database import Connection


async def lock_marks(connection: Connection, dataset: str) -> None:
    await connection.execute(
        "SELECT pg_advisory_xact_lock(hashtextextended('rinf work list ' || $1, 0))", dataset
    )
