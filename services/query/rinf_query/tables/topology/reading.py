"""Reads rows of `topology` with their parts, and finds elements by their short IDs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import asyncpg

from rinf_chassis.admission import checkpoint
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_contracts.records import decode_identity, decode_parts, decompress
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import fingerprint
from rinf_query.tables.topology.rows import walk

ORDER = "r.element_kind, r.dataset, r.identity, r.period, r.position"
"""The order of the table's index."""
_MAX_CANDIDATES = 1000
_NAMED_CANDIDATES = 5


class PlacedPart(NamedTuple):
    """The content of one row."""

    dataset: str
    part: Part
    holder: Part | None
    element: Part
    days: Period


def topology_at(moment: Moment) -> str:
    """Return a subquery, which needs an alias."""
    if moment.known_at is None:
        return "(SELECT * FROM topology)"
    return f"(SELECT * FROM history.topology WHERE {moment.known})"


def with_bodies(moment: Moment, rows: str) -> str:
    """Add to each row of a query the `body` and `since_version` of its element. The rows are then called `r`."""
    return f"""
        SELECT r.*, body, since_version FROM ({rows}) r, LATERAL (
            SELECT body, since_version FROM {moment.elements}
            WHERE (kind, dataset, identity, period) = (r.element_kind, r.dataset, r.identity, r.period) LIMIT 1
        ) element"""


def placed_parts(rows: Iterable[asyncpg.Record]) -> Iterator[PlacedPart]:
    """Decode rows that have a `body`. A station's body is decoded once for its consecutive signals."""
    body, parts = b"", []
    for row in rows:
        checkpoint()
        if row["body"] != body:
            body, parts = row["body"], list(walk(decode_parts(decompress(row["body"]))[0]))
        part, holder, days = parts[row["position"]]
        yield PlacedPart(row["dataset"], part, holder, parts[0][0], days)


async def resolve_id(
    connection: Connection, source: str, kind: Kind, given: str, datasets: Sequence[str] | None
) -> tuple[str, list[str]]:
    """Return the ID that is meant by a whole or a short one, and the datasets in `source` that have the element.

    A whole ID wins. Raise a 422 if a short one stands for several.
    """
    id = given.strip()
    rows = await connection.fetch(
        f"""
        SELECT DISTINCT id_key <> $2 AS is_short, identity, dataset FROM {source} r
        WHERE (short_key = $3 OR short_key = $4 AND id_key = $2) AND element_kind || '' = $1
            AND ($5::text[] IS NULL OR dataset = ANY($5))
        ORDER BY 1, 2, 3 LIMIT {_MAX_CANDIDATES}
        """,
        *(kind.value, fingerprint(id), fingerprint(id), fingerprint(short_id(id)), datasets),
    )
    found = [row for row in rows if row["is_short"] == rows[0]["is_short"]]
    ids = list(dict.fromkeys(decode_identity(row["identity"])[0].strip() for row in found))
    if len(ids) > 1:
        raise Problem(
            422,
            "ambiguous-id",
            f"{id!r} is the short ID of more than one {LAYOUTS[kind].noun}, such as "
            f"{', '.join(ids[:_NAMED_CANDIDATES])}. Give the whole ID, or keep to one dataset.",
        )
    return ids[0] if ids else id, sorted({row["dataset"] for row in found})


def has_id(id: str) -> str:
    """Return the SQL test that a row `r` has this whole ID."""
    return f"r.short_key = {fingerprint(short_id(id))} AND r.id_key = {fingerprint(id)}"
