"""The days on which something along a route starts or ends."""

import asyncio
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta

import msgspec

from rinf_chassis.db.database import Database
from rinf_contracts.records import decompress
from rinf_contracts.values import read_date

_BODIES = "SELECT body FROM elements WHERE point_id = ANY($1) OR start_id = ANY($1) OR end_id = ANY($1)"
_CLOSURES = """
    SELECT first_day, last_day FROM speed_restrictions
    WHERE known_until IS NULL AND last_day >= current_date - 1 AND body->>'speed_kmh' = '0' AND EXISTS (
        SELECT FROM jsonb_array_elements(body->'spans') span
        WHERE trim(span->>'start') = ANY($1) OR trim(span->>'end') = ANY($1)
    )
"""


class _Dated(msgspec.Struct, gc=False):
    """A part without its entries, which are most of its bytes."""

    valid_from: str | None = None
    valid_until: str | None = None
    parts: "list[_Dated]" = []


_PARTS = msgspec.json.Decoder(list[_Dated])


async def fetch_change_days(projection: Database, points: Collection[str]) -> set[date]:
    """Return those days for the points, their parts and all their sections: a branch may open a shorter route."""
    rows = await projection.pool.fetch(_BODIES, list(points))
    closures = await projection.pool.fetch(_CLOSURES, list(points))
    closing = {first for first, _ in closures} | {
        last + timedelta(days=1) for _, last in closures if last < date.max
    }
    return closing | await asyncio.to_thread(
        lambda: {day for (body,) in rows for day in _days(_PARTS.decode(decompress(body)))}
    )


def _days(parts: Iterable[_Dated]) -> Iterator[date]:
    for part in parts:
        if first := read_date(part.valid_from):
            yield first
        if (last := read_date(part.valid_until)) and last < date.max:
            yield last + timedelta(days=1)
        yield from _days(part.parts)
