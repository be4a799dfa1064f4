"""Finds elements by the IRIs that their managers gave them and their parts."""

from collections.abc import Collection, Iterator
from hashlib import blake2b
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Writer
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.records import decode_parts
from rinf_validation.datasets.working_copy import point_ids

IriRow = tuple[UUID, str]


def iri_rows(key: ElementKey, body: bytes) -> Iterator[IriRow]:
    """Yield (IRI digest, point ID), a section under its start point. Elements without IRIs are not decoded."""
    if b'"iri":' in body and point_ids(key):
        parts = (part for description in decode_parts(body) for part in description.walk())
        yield from ((_digest(part.iri), point_ids(key)[0]) for part in parts if part.iri)


async def store(connection: Writer, dataset: str, rows: Collection[IriRow]) -> None:
    if rows:
        await connection.execute(
            "INSERT INTO given_iris SELECT $1, * FROM unnest($2::uuid[], $3::text[]) ON CONFLICT DO NOTHING",
            dataset,
            *zip(*rows, strict=True),
        )


async def points_near(database: Database, dataset: str, iris: Collection[str]) -> list[ElementKey]:
    if not iris:
        return []
    rows = await database.look_up(
        "SELECT DISTINCT point FROM given_iris WHERE dataset = $1 AND digest = ANY($2::uuid[])",
        dataset,
        list(map(_digest, iris)),
    )
    return [ElementKey(Kind.OPERATIONAL_POINT, (point,)) for (point,) in rows]


def _digest(iri: str) -> UUID:
    return UUID(bytes=blake2b(iri.encode(), digest_size=16).digest())
