"""Reads and writes requests for data, and the values that they ask for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple
from uuid import UUID

from asyncpg import Record
from pydantic import TypeAdapter

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import ElementKey, Kind, Part, key_of
from rinf_contracts.records import decode_parts, decompress, encode_identity
from rinf_query.planning.data_requests.answers import Elements, ValueStatus
from rinf_query.planning.data_requests.values import MissingValue

VALUES = TypeAdapter(list[MissingValue])

# One statement, so that the elements are those of the version.
_ELEMENTS = """
    SELECT version, since_version, period, body FROM datasets LEFT JOIN elements
        ON dataset = name AND kind = ANY($2) AND identity = ANY($3)
    WHERE name = $1 ORDER BY period
"""


class StoredElements(NamedTuple):
    version: int
    rows: Sequence[tuple[int, int, bytes]]
    """The version that wrote each description, its number within its element, and its body."""

    def decode(self) -> Elements:
        elements: dict[ElementKey, list[Part]] = defaultdict(list)
        for _, _, body in self.rows:
            for part in decode_parts(decompress(body)):
                elements[key_of(part)].append(part)
        return elements

    def are_unchanged(self, since: int, expected: int) -> bool:
        """Return whether so many elements are left, and none was written after that version."""
        present = sum(period == 0 for _, period, _ in self.rows)
        return present == expected and all(written <= since for written, _, _ in self.rows)


async def fetch_elements(
    projection: Database, dataset: str, values: Iterable[MissingValue], others: Iterable[tuple[str, ...]] = ()
) -> StoredElements | None:
    """Return the elements that the values belong to and any others, or None while the projection lacks the dataset."""
    identities = list(map(encode_identity, {*(value.element.identity for value in values), *others}))
    rows = await projection.pool.fetch(_ELEMENTS, dataset, [Kind.OPERATIONAL_POINT, Kind.SECTION], identities)
    stored = [(since, period, body) for _, since, period, body in rows if body]
    return StoredElements(rows[0]["version"], stored) if rows else None


async def fetch_values(database: Database, request: UUID, *, only_open: bool = False) -> list[MissingValue]:
    query = """
        SELECT coalesce(jsonb_agg(value ORDER BY position), '[]')::text FROM requested_values
        WHERE request = $1 AND (status = 'open' OR NOT $2)
    """
    return VALUES.validate_json(await database.pool.fetchval(query, request, only_open))


async def insert_values(connection: Connection, request: UUID, values: list[MissingValue]) -> None:
    query = """
        INSERT INTO requested_values (request, position, value)
        SELECT $1, position, value FROM jsonb_array_elements($2::text::jsonb) WITH ORDINALITY given (value, position)
    """
    await connection.execute(query, request, VALUES.dump_json(values).decode())


async def replace_values(connection: Connection, request: UUID, values: list[MissingValue]) -> None:
    await connection.execute("DELETE FROM requested_values WHERE request = $1", request)
    await insert_values(connection, request, values)


async def store_statuses(connection: Connection, request: UUID, statuses: Sequence[ValueStatus]) -> None:
    query = """
        UPDATE requested_values own SET status = given.status
        FROM unnest($2::text[]) WITH ORDINALITY given (status, position)
        WHERE request = $1 AND own.position = given.position AND own.status <> given.status
    """
    await connection.execute(query, request, statuses)


async def request_reviews(connection: Connection, dataset: str) -> None:
    """Have the dataset's open requests reviewed, although it has no new version."""
    query = """
        UPDATE data_requests SET reviewed_version = NULL, claim = NULL, claimed_until = NULL
        WHERE id IN (SELECT id FROM data_requests WHERE dataset = $1 AND status = 'open' ORDER BY id FOR NO KEY UPDATE)
    """
    await connection.execute(query, dataset)


async def company_of(connection: Connection, row: Record) -> str:
    query = "SELECT name FROM ingest.organisation_names WHERE id = $1"
    return str(await connection.fetchval(query, row["organisation"]))


def counts_of(statuses: Iterable[ValueStatus]) -> dict[str, int]:
    counts = Counter(statuses)
    return {status.value: counts[status] for status in ValueStatus}


def today() -> date:
    return datetime.now(UTC).date()
