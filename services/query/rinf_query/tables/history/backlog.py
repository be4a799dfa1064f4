"""Finds what the projection has stored and the history has not, as far as it concerns a read."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_contracts.network import LAYOUTS, Kind

# An unchanged file makes no version, but it replaces the findings. Only its event shows that it was recorded.
IS_RECORDED = """
    EXISTS (
        SELECT FROM history.log_origins JOIN history.log_applied_events USING (consumer, topic)
        WHERE event_id = {} || '-decision'
    )
"""

_BACKLOG = f"""
    WITH unrecorded AS (
        SELECT name, country, id, status, d.version, decided_at, answer,
            decided_at <= coalesce($2, decided_at) AS is_due
        FROM datasets LEFT JOIN LATERAL (
            SELECT version, known_from FROM history.versions WHERE dataset = name COLLATE "C"
            ORDER BY version DESC LIMIT 1
        ) recorded ON true
        JOIN decisions d ON dataset = name AND decided_at > coalesce(known_from, '-infinity')
        WHERE ($1::text[] IS NULL OR name = ANY($1)) AND CASE status
            WHEN 'published' THEN answer->>'kind' <> 'layout' AND d.version > coalesce(recorded.version, 0)
            WHEN 'unchanged' THEN answer->>'kind' = 'dataset' AND NOT {IS_RECORDED.format("id")}
        END
    ), backlog AS MATERIALIZED (
        SELECT name, country,
            max(version) FILTER (WHERE is_due AND status = 'published') AS version,
            (array_agg(id ORDER BY decided_at DESC) FILTER (WHERE is_due AND status = 'unchanged'))[1] AS recheck,
            count(*) FILTER (WHERE status = 'published' AND answer->>'kind' = 'dataset') AS files,
            bool_or(is_due AND added + changed + withdrawn > 0) AS touches,
            bool_or(is_due AND added > 0) AND bool_or(withdrawn > 0) AS adds_and_withdraws
        FROM unrecorded, jsonb_to_record(answer->'changes'->$3::text) AS counts (added int, changed int, withdrawn int)
        GROUP BY name, country HAVING bool_or(is_due)
    )
    SELECT name, version, recheck FROM backlog WHERE
"""

# An element that was added and withdrawn again since the history's newest version is in neither table.
_HOLDS = """
    touches AND (adds_and_withdraws OR EXISTS (
        SELECT FROM (
            SELECT dataset, kind, point_id, line, start_id, end_id FROM history.elements
            UNION ALL SELECT dataset, kind, point_id, line, start_id, end_id FROM elements
        ) known WHERE dataset = name COLLATE "C" AND {}
    ))
"""
_BY_KEY = {Kind.OPERATIONAL_POINT: "point_id = $4", Kind.SECTION: "(line, start_id, end_id) = ($4, $5, $6)"}
_NAMED_BY_DATASETS = """
    kind = 'operational_point' AND point_id IN (
        SELECT unnest(ARRAY[point_id, start_id, end_id]) FROM history.elements
        WHERE kind IN ('operational_point', 'section') AND dataset = ANY($4)
    )
"""
# Only a file sets the country, so it takes two to set one that neither table shows.
_IN_COUNTRIES = """
    country = ANY($4) OR files > 1
    OR EXISTS (SELECT FROM history.versions v WHERE dataset = name COLLATE "C" AND v.country = ANY($4))
"""


class Backlog(NamedTuple):
    """What the history has yet to record of one dataset."""

    dataset: str
    version: int | None
    """The newest version."""
    recheck: UUID | None
    """The latest file that changed nothing but findings."""


class Relevance(NamedTuple):
    """A condition on the datasets whose backlog can change an answer. It never leaves one out."""

    condition: str = "true"
    arguments: Sequence[object] = ()
    kind: Kind = Kind.OPERATIONAL_POINT
    """The kind of element whose changes the condition counts."""


EVERY_DATASET = Relevance()


def holding(kind: Kind, identity: Sequence[str]) -> Relevance:
    """Select the datasets that have or had this point or section."""
    return Relevance(_HOLDS.format(_BY_KEY[kind]), [name.strip() for name in identity], kind)


def bordering(datasets: Sequence[str]) -> Relevance:
    """Select the datasets that describe a point of these datasets, or an end of one of their sections."""
    return Relevance(_HOLDS.format(_NAMED_BY_DATASETS), [datasets])


def in_countries(countries: Sequence[str]) -> Relevance:
    return Relevance(_IN_COUNTRIES, [[code.upper() for code in countries]]) if countries else EVERY_DATASET


async def find_backlog(
    database: Database, datasets: Sequence[str] | None, until: datetime | None, only: Relevance
) -> list[Backlog]:
    """Return the backlog of these datasets or of all, leaving out what was decided after `until`."""
    counted = LAYOUTS[only.kind].counted_as
    rows = await database.pool.fetch(
        f"{_BACKLOG} ({only.condition})", datasets, until, counted, *only.arguments
    )
    return [Backlog(*row) for row in rows]
