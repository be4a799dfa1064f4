"""Writes decisions on restrictions into the projection."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.restriction_requests import RestrictionStatus
from rinf_query.tables.schemas import ANY_DATASET, DECIDED, RECORDED

_REVISE = """
    WITH superseded AS (
        UPDATE speed_restrictions SET known_until = $7 WHERE (dataset, id, revision) = ($1, $2, $3::integer - 1)
    )
    INSERT INTO speed_restrictions
    SELECT $1, $2, $3, $4, $5, $6, $7, NULL, $8, coalesce(max(position), 0) + 1
    FROM speed_restrictions WHERE dataset = $1
"""
_RECORD = """
    WITH decision AS (INSERT INTO restriction_decisions VALUES ($1, $2)) SELECT pg_notify($3, $1::uuid::text)
"""


async def project_restriction(delivery: Delivery, decision: RestrictionStatus) -> None:
    async with delivery.writes() as connection:
        if decision.status == "published" and (new := decision.restriction):
            revision = new.dataset, new.id, new.revision, decision.id
            await connection.execute(
                _REVISE, *revision, *new.days, new.changed_at, new.model_dump(mode="json")
            )
            wake_feed = "SELECT pg_notify($1, $2), pg_notify($1, $3)"
            await connection.execute(wake_feed, RECORDED, new.dataset, ANY_DATASET)
        await connection.execute(_RECORD, decision.id, decision.model_dump(mode="json"), DECIDED)
