"""Reads assessments with their authors and evidence."""

from collections.abc import Iterable, Mapping
from uuid import UUID

from asyncpg import Record

from rinf_chassis.db.database import Connection
from rinf_compatibility.results import CheckResult
from rinf_compatibility.rows import ROWS
from rinf_query.planning.assessments.models import Assessment

# Names are looked up on reading, so that erasing a user leaves nothing here.
SELECT_ASSESSMENTS = """
    SELECT id, organisation, status, vehicle, vehicle_name, row, scope, outcome, conditions, reason, created_at,
        values_since, valid_until, values_change_on, renews, ended_at, ended_because,
        (SELECT id FROM assessments newer WHERE newer.renews = assessments.id) AS renewed_as,
        jsonb_build_object(
            'id', author,
            'name', (SELECT name FROM ingest.user_names WHERE id = author),
            'organisation', (SELECT name FROM ingest.organisation_names WHERE id = organisation)
        ) AS author,
        (
            SELECT jsonb_build_object('name', name, 'size', length(content), 'sha256', sha256)
            FROM assessment_evidence WHERE assessment = id
        ) AS evidence
    FROM assessments
"""
_KEEP_VALUES = """
    INSERT INTO assessed_values (digest, content) VALUES ($1, $2) ON CONFLICT (digest) DO UPDATE SET used_at = now()
"""


async def keep_values(connection: Connection, packed: Mapping[str, bytes]) -> None:
    """Store the values behind these digests."""
    await connection.executemany(_KEEP_VALUES, sorted(packed.items()))


def assessment_of(row: Record) -> Assessment:
    return Assessment(**row, row_name=ROWS[row["row"] - 1].name)


def assessments_used(check: CheckResult) -> list[UUID]:
    """Return every assessment that counts in a check. One stretch may rest on several."""
    ids = (id for row in check.rows for stretch in row.stretches for id in stretch.assessments)
    return list(dict.fromkeys(ids))


async def fetch_assessments(
    connection: Connection, organisation: UUID, ids: Iterable[UUID]
) -> list[Assessment]:
    """Return the organisation's assessments with these ids, by row and then by age."""
    query = f"{SELECT_ASSESSMENTS} WHERE organisation = $1 AND id = ANY($2) ORDER BY row, created_at, id"
    return [assessment_of(row) for row in await connection.fetch(query, organisation, list(ids))]
