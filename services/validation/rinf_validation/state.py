"""Validation's own copy of what is published."""

from collections.abc import Mapping
from datetime import datetime
from importlib.resources import files
from typing import NamedTuple

from rinf_chassis.database import Connection, Schema
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.records import decode_identity, encode_identity
from rinf_contracts.summaries import Counts
from rinf_validation.deciding.dataset import Published

SCHEMA = Schema("validation", files("rinf_validation") / "migrations")


class Head(NamedTuple):
    """A dataset's newest version."""

    version: int
    counts: Counts
    published_at: datetime


async def head(connection: Connection, dataset: str) -> Head | None:
    row = await connection.fetchrow(
        "SELECT version, counts, published_at FROM datasets WHERE name = $1", dataset
    )
    return Head(row["version"], Counts(**row["counts"]), row["published_at"]) if row else None


async def published(connection: Connection, dataset: str) -> Published:
    rows = await connection.fetch("SELECT kind, identity, body FROM elements WHERE dataset = $1", dataset)
    elsewhere = await connection.fetchval(
        "SELECT array_agg(point_ids[1]) FROM elements WHERE kind = 'operational_point' AND dataset <> $1",
        dataset,
    )
    return Published(
        elements={ElementKey(Kind(kind), decode_identity(identity)): body for kind, identity, body in rows},
        points_elsewhere=frozenset(elsewhere or ()),
    )


async def publish(
    connection: Connection, dataset: str, new: Head, writes: Mapping[ElementKey, bytes | None]
) -> None:
    await connection.execute(
        """
        WITH replaced AS (
            DELETE FROM elements
            WHERE dataset = $1 AND (kind, identity) IN (SELECT * FROM unnest($5::text[], $6::text[]))
        )
        INSERT INTO datasets (name, version, counts, published_at) VALUES ($1, $2, $3, $4)
        ON CONFLICT (name) DO UPDATE SET version = $2, counts = $3, published_at = $4
        """,
        dataset,
        new.version,
        new.counts.model_dump(),
        new.published_at,
        [key.kind for key in writes],
        [encode_identity(key.identity) for key in writes],
    )
    await connection.executemany(
        "INSERT INTO elements (dataset, kind, identity, point_ids, body) VALUES ($1, $2, $3, $4, $5)",
        (
            (dataset, key.kind, encode_identity(key.identity), _point_ids(key), body)
            for key, body in writes.items()
            if body is not None
        ),
    )


def _point_ids(key: ElementKey) -> list[str]:
    names = key.identity[1:] if key.kind is Kind.SECTION else key.identity
    return [name.strip() for name in names]
