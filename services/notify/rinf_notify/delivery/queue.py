"""Queues a delivery for each channel that an alert concerns."""

from collections.abc import Sequence
from uuid import UUID

from rinf_chassis.database import Connection

QUEUED = "rinf_delivery_queued"

_QUEUE = """
    WITH addressed AS (
        SELECT id, position, kind, subscription FROM alerts WHERE id = ANY ($1) AND subscription IS NOT NULL
        UNION ALL
        SELECT alerts.id, position, kind, subscriptions.id FROM alerts JOIN subscriptions USING (organisation)
        WHERE alerts.id = ANY ($1) AND subscription IS NULL AND topic = 'confirmations' AND NOT paused
            AND kind <> 'route_verdict'
            AND (coalesce(filter->'datasets', 'null') IN ('null', '[]') OR filter->'datasets' ? dataset)
        UNION ALL
        SELECT alerts.id, position, kind, subscriptions.id FROM alerts JOIN subscriptions USING (organisation)
        WHERE alerts.id = ANY ($1) AND kind = 'route_verdict' AND NOT paused
            AND coalesce(filter->'saved_routes' ? (body->>'saved_route'), topic = 'route_verdicts')
    ), queued AS (
        INSERT INTO deliveries (channel, alert, position, test, digest_at, due_at)
        SELECT channels.id, addressed.id, position, kind = 'test', digest_at, coalesce(digest_at, now())
        FROM addressed JOIN channels USING (subscription), LATERAL (
            SELECT CASE WHEN digest AND kind <> 'test' THEN
                date_bin('24 hours', now(), make_timestamptz(2000, 1, 1, digest_hour, 0, 0, 'UTC'))
                    + interval '24 hours'
            END AS digest_at
        ) next_digest
        FOR KEY SHARE OF channels
        RETURNING 1
    )
    SELECT pg_notify($2, '') FROM queued LIMIT 1
"""


async def queue_deliveries(connection: Connection, alerts: Sequence[UUID]) -> None:
    """In the transaction that raises the alerts, so that a crash cannot part them from their deliveries."""
    if alerts:
        await connection.execute(_QUEUE, alerts, QUEUED)


async def wake_couriers(connection: Connection) -> None:
    await connection.execute("SELECT pg_notify($1, '')", QUEUED)
