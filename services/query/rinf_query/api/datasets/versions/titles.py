"""Gives changed elements a title from their names or those of their points, which a change does not hold."""

from collections.abc import Sequence

from rinf_chassis.db.database import Database
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_contracts.records import decode_parts, decompress, encode_identity
from rinf_contracts.topology.readings import short_id
from rinf_topology.elements import name_of

# A border point may be described only by the neighbour, and a withdrawn one only by an earlier version.
# The projection gives the names that the history has not recorded yet, so that no neighbour is waited for.
_NAMES = """
    SELECT DISTINCT ON (point_id) point_id, summary ->> 'name' AS name
    FROM (
        SELECT point_id, summary, dataset, since_version, period FROM history.elements
        UNION ALL SELECT point_id, summary, dataset, since_version, period FROM elements
    ) known WHERE point_id = ANY($1)
    ORDER BY point_id, dataset <> $2, dataset, since_version > $3, since_version DESC, period DESC
"""
_BODIES = """
    SELECT (
        SELECT body FROM history.elements e WHERE (e.kind, e.dataset, e.identity) = (c.kind, $3, c.identity)
        ORDER BY since_version > $4, since_version DESC, period DESC LIMIT 1
    ) FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS c (kind, identity, number) ORDER BY number
"""


async def add_titles(
    database: Database, elements: Sequence[ChangedElement], dataset: str, version: int | None
) -> None:
    """Set each element's title, using the names in `version`, or the newest names if it is None."""
    ids = {id for element in elements for id in _points(element)}
    rows = await database.pool.fetch(_NAMES, list(ids), dataset, version)
    names = {row["point_id"]: row["name"] for row in rows}
    for element in elements:
        element.title = " to ".join((names.get(id) or id or "?").strip() for id in _points(element)) or None
    if topology := [element for element in elements if element.kind in TOPOLOGY_KINDS]:
        keys = [each.kind.value for each in topology], [encode_identity([each.id or ""]) for each in topology]
        for element, (body,) in zip(
            topology, await database.pool.fetch(_BODIES, *keys, dataset, version), strict=True
        ):
            element.title = (
                name_of(decode_parts(decompress(body))[0]) if body else short_id((element.id or "").strip())
            )


def _points(element: ChangedElement) -> list[str]:
    ids = {Kind.OPERATIONAL_POINT: [element.id], Kind.SECTION: [element.start, element.end]}
    return [(id or "").strip() for id in ids.get(element.kind, [])]
