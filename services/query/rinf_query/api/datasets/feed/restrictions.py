"""Reads the speed restrictions that come after a cursor. They have no version, and an order of their own."""

from typing import NamedTuple

import msgspec

from rinf_chassis.db.database import Database
from rinf_query.api.datasets.feed.cursor import FeedCursor, VersionRef
from rinf_query.api.datasets.feed.models import RestrictionPut, RestrictionsDropped

_MAX_READ = 200

# A mirror that holds none of a dataset needs no revision that is superseded.
_PENDING = """
    SELECT due.* FROM datasets LEFT JOIN unnest($2::text[], $3::int[]) AS held (name, last) USING (name), LATERAL (
        SELECT dataset, position, request, body::text FROM speed_restrictions
        WHERE dataset = name COLLATE "C" AND position > coalesce(last, 0) AND (last IS NOT NULL OR known_until IS NULL)
        ORDER BY position LIMIT $4
    ) due
    WHERE $1::text[] IS NULL OR name = ANY($1) ORDER BY dataset, position LIMIT $4
"""
_HELD = """
    SELECT dataset, position, request FROM unnest($1::text[], $2::int[]) AS held (name, last)
    JOIN speed_restrictions ON dataset = name COLLATE "C" AND position = last
"""


class RestrictionItem(NamedTuple):
    dataset: str
    place: VersionRef | None = None
    """None if the mirror is to drop the dataset's restrictions."""
    body: str = ""

    def send(self, cursor: FeedCursor) -> bytes:
        """Advance the cursor, and return the item as JSON."""
        assert cursor.restrictions is not None
        if self.place is None:
            del cursor.restrictions[self.dataset]
            return (
                RestrictionsDropped(dataset=self.dataset, cursor=cursor.encode()).model_dump_json().encode()
            )
        cursor.restrictions[self.dataset] = self.place
        named = {"type": RestrictionPut.model_fields["type"].default, "dataset": self.dataset}
        return msgspec.json.encode(
            {**named, "restriction": msgspec.Raw(self.body), "cursor": cursor.encode()}
        )


async def pending_restrictions(
    database: Database, datasets: list[str] | None, cursor: FeedCursor
) -> tuple[list[RestrictionItem], bool]:
    """Return the next items, and whether more may follow."""
    if cursor.restrictions is None:
        return [], False
    held = {
        name: place for name, place in cursor.restrictions.items() if datasets is None or name in datasets
    }
    found = await database.pool.fetch(_HELD, list(held), [place.version for place in held.values()])
    kept = {name: last for name, last, request in found if VersionRef.of(last, request) == held[name]}
    rows = await database.pool.fetch(_PENDING, datasets, list(kept), list(kept.values()), _MAX_READ)
    items = [RestrictionItem(name) for name in sorted(held.keys() - kept)]
    items += [RestrictionItem(name, VersionRef.of(last, request), body) for name, last, request, body in rows]
    return items, len(rows) == _MAX_READ
