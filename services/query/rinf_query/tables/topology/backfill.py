"""Indexes the signals of elements that were stored before the table `topology` existed.

A migration cannot, since bodies are compressed. It leaves a row in `topology_backlog` instead.
"""

from collections.abc import Sequence

from rinf_chassis.db.database import Database
from rinf_contracts.network import Kind
from rinf_contracts.records import decode_parts, decompress
from rinf_query.tables.topology.rows import has_topology_rows, store, topology_rows


async def backfill_topology(database: Database, copied_columns: Sequence[str] = ()) -> None:
    """Call it before the consumer starts. A second instance waits for the first one's lock on the backlog."""
    async with database.transaction() as connection:
        if not await connection.fetch("DELETE FROM topology_backlog RETURNING true"):
            return
        columns = ", ".join(["dataset", "kind", "identity", "period", "body", *copied_columns])
        async for row in connection.cursor(f"SELECT {columns} FROM elements", prefetch=500):
            encoded = decompress(row["body"])
            if has_topology_rows(Kind(row["kind"]), encoded):
                rows = topology_rows(row["dataset"], row["identity"], row["period"], decode_parts(encoded)[0])
                await store(connection, list(rows), **{name: row[name] for name in copied_columns})
