"""Writes decisions on restrictions into the projection."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.restriction_requests import RestrictionStatus
from rinf_query.tables.schemas import DECIDED

_REVISE = """
    WITH superseded AS (
        UPDATE speed_restrictions SET known_until = $7 WHERE (dataset, id, revision) = ($1, $2, $3::integer - 1)
    )
    INSERT INTO speed_restrictions VALUES ($1, $2, $3, $4, $5, $6, $7, NULL, $8)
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
        await connection.execute(_RECORD, decision.id, decision.model_dump(mode="json"), DECIDED)
