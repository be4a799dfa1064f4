"""Stores change sets for the alerts that link to them, and for previews."""

from datetime import datetime

import asyncpg
import msgspec

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import Writer
from rinf_contracts.records import compress, decompress
from rinf_notify.changes.model import ChangeSet, MatchableChange

_CHANGES = msgspec.json.Decoder(list[MatchableChange])
_COLUMNS = ("id", "dataset", "country", "version", "takes_effect", "day", "created_at")


async def store_change_set(connection: Writer, change_set: ChangeSet) -> None:
    encoded = msgspec.json.encode(change_set.changes)
    await connection.execute(
        f"""
        INSERT INTO change_sets ({", ".join(_COLUMNS)}, size, changes)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING
        """,
        *(getattr(change_set, fact) for fact in _COLUMNS),
        len(encoded),
        compress(encoded),
    )


def decode_change_set(row: asyncpg.Record) -> ChangeSet:
    return ChangeSet(
        **{fact: row[fact] for fact in _COLUMNS}, changes=_CHANGES.decode(decompress(row["changes"]))
    )


async def purge_change_sets(connection: Connection, before: datetime) -> None:
    await connection.execute("DELETE FROM change_sets WHERE created_at < $1", before)
