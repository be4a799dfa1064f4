"""Queues a delivery for each channel that an alert concerns."""

from rinf_chassis.db.database import Connection

QUEUED = "rinf_delivery_queued"

QUEUE_RAISED = """
    addressed AS (
        SELECT id, position, kind, subscription FROM raised WHERE subscription IS NOT NULL
        UNION ALL
        SELECT raised.id, position, kind, subscriptions.id FROM raised JOIN subscriptions USING (organisation)
        WHERE subscription IS NULL AND topic = 'confirmations' AND NOT paused
            AND kind IN ('confirmation', 'lapse_warning', 'update_undone', 'data_request')
            AND (coalesce(filter->'datasets', 'null') IN ('null', '[]') OR filter->'datasets' ? dataset)
        UNION ALL
        SELECT raised.id, position, kind, subscriptions.id FROM raised JOIN subscriptions USING (organisation)
        WHERE kind = 'route_verdict' AND NOT paused
            AND CASE WHEN coalesce(filter->'saved_routes', 'null') = 'null' THEN topic = 'route_verdicts'
                ELSE filter->'saved_routes' ?| ARRAY(SELECT jsonb_array_elements_text(
                    coalesce($6::jsonb->(raised.id::text), jsonb_build_array(body->'saved_route'))
                )) END
        UNION ALL
        SELECT raised.id, position, kind, subscriptions.id FROM raised JOIN subscriptions USING (organisation)
        WHERE kind IN ('assessment_lapsed', 'data_provided') AND topic = 'route_verdicts' AND NOT paused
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
"""
"""CTEs for the statement that inserts the alerts `raised`, so that alerts and deliveries commit together.

`$6` holds all routes of each alert on several, by its id.
"""


async def wake_workers(connection: Connection) -> None:
    await connection.execute("SELECT pg_notify($1, '')", QUEUED)
