"""Reads the elements of a version as JSON. Recorded versions never change, so no snapshot is needed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import msgspec

from rinf_chassis.db.database import Database
from rinf_contracts.json_format import Subsets, part_to_json
from rinf_contracts.network import TOPOLOGY_KINDS, Kind, Part
from rinf_contracts.records import decode_identity, decode_parts, decompress
from rinf_query.api.datasets.feed.cursor import VersionProgress
from rinf_query.api.datasets.feed.models import ElementPut, ElementWithdrawn
from rinf_query.api.datasets.feed.versions import FeedVersion

_KINDS = (Kind.HEADER, Kind.OPERATIONAL_POINT, Kind.SECTION, *TOPOLOGY_KINDS)
_IN_VERSION = "dataset = $1 AND since_version <= $2 AND (until_version IS NULL OR until_version > $2)"


class FeedElement(NamedTuple):
    kind: str
    identity: str
    bodies: list[bytes]
    """Empty if the element was withdrawn."""


async def fetch_subsets(database: Database, dataset: str, version: int) -> list[Part]:
    header = await database.pool.fetchval(
        f"""
        SELECT body FROM history.elements
        WHERE kind = 'header' AND identity = '[]' AND period = 0 AND {_IN_VERSION}
        """,
        dataset,
        version,
    )
    return decode_parts(decompress(header))[0].parts if header else []


async def fetch_elements(
    database: Database, version: FeedVersion, after: VersionProgress, limit: int, *, topology: bool
) -> list[FeedElement]:
    """Return the next elements after `after`, in the order of `_KINDS`."""
    source = f"history.elements WHERE {_IN_VERSION} AND period = 0"
    if not after.whole:
        source = f"history.changes WHERE submission = '{version.submission}'"
    kinds = [kind.value for kind in _KINDS if topology or kind not in TOPOLOGY_KINDS]
    rows = await database.pool.fetch(
        f"""
        SELECT kind, identity, ARRAY(
            SELECT body FROM history.elements e
            WHERE e.kind = sent.kind AND e.identity = sent.identity AND {_IN_VERSION} ORDER BY period
        )
        FROM (
            SELECT number, kind, identity FROM unnest($6::text[]) WITH ORDINALITY AS kinds (wanted, number), LATERAL (
                SELECT kind, identity FROM {source}
                    AND kind = wanted AND identity > CASE WHEN wanted = $3 THEN $4 ELSE '' END
                ORDER BY identity LIMIT $5
            ) first
            ORDER BY number, identity LIMIT $5
        ) sent ORDER BY number, identity
        """,
        *(version.dataset, version.version, after.kind, after.identity, limit),
        kinds[kinds.index(after.kind) :] if after.kind in kinds else kinds,
    )
    return [FeedElement(*row) for row in rows]


def encode_items(version: FeedVersion, elements: Sequence[FeedElement], subsets: Subsets) -> Iterator[bytes]:
    for kind, identity, bodies in elements:
        names = {"dataset": version.dataset, "version": version.version, "kind": kind}
        parts = [part for body in bodies for part in decode_parts(decompress(body))]
        # Not through the models, which would copy every value of a country once more.
        content = {"descriptions": [part_to_json(part, subsets) for part in parts]} if parts else {}
        type = (ElementPut if parts else ElementWithdrawn).model_fields["type"].default
        yield msgspec.json.encode({"type": type, **names, "key": decode_identity(identity), **content})
