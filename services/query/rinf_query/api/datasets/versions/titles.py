"""Gives changed points and sections a title from the names of their points, which a change does not hold."""

from collections.abc import Sequence

from rinf_chassis.db.database import Database
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import Kind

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


async def add_titles(
    database: Database, elements: Sequence[ChangedElement], dataset: str, version: int | None
) -> None:
    """Set each element's title, using the names in `version`, or the newest names if it is None."""
    ids = {id for element in elements for id in _points(element)}
    rows = await database.pool.fetch(_NAMES, list(ids), dataset, version)
    names = {row["point_id"]: row["name"] for row in rows}
    for element in elements:
        element.title = " to ".join((names.get(id) or id or "?").strip() for id in _points(element)) or None


def _points(element: ChangedElement) -> list[str]:
    ids = {Kind.OPERATIONAL_POINT: [element.id], Kind.SECTION: [element.start, element.end]}
    return [(id or "").strip() for id in ids.get(element.kind, [])]
