"""The one way in which an alert comes to be."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from opentelemetry import propagate

from rinf_chassis.kafka import Writer
from rinf_contracts.alerts import Alert
from rinf_notify.channels.queue import QUEUE_RAISED, QUEUED
from rinf_notify.schema import RAISED


class Addressed(NamedTuple):
    organisation: UUID
    alert: Alert
    """Its id must follow from its cause, so that raising it again does nothing."""


async def raise_alerts(connection: Writer, alerts: Sequence[Addressed]) -> None:
    """Call it last in a transaction: it holds a lock until the commit, which keeps positions in order."""
    if not alerts:
        return
    context: dict[str, str] = {}
    propagate.inject(context)
    await connection.execute("SELECT pg_advisory_xact_lock(hashtextextended('rinf alerts', 0))")
    await connection.execute(
        f"""
        WITH raised AS (
            INSERT INTO alerts (id, organisation, subscription, kind, dataset, body, traceparent, created_at)
            SELECT (body->>'id')::uuid, organisation, subscriptions.id, body->>'kind', body->>'dataset', body, $3,
                (body->>'created_at')::timestamptz
            FROM unnest($1::uuid[], $2::jsonb[]) WITH ORDINALITY AS new (organisation, body, number)
            LEFT JOIN LATERAL (
                SELECT id FROM subscriptions WHERE id = (body->>'subscription')::uuid FOR KEY SHARE
            ) subscriptions ON true
            WHERE subscriptions.id IS NOT NULL OR body->>'subscription' IS NULL
            ORDER BY number
            ON CONFLICT (id) DO NOTHING
            RETURNING *
        ), {QUEUE_RAISED}
        SELECT pg_notify($4, organisation::text) FROM raised GROUP BY organisation
        UNION ALL (SELECT pg_notify($5, '') FROM queued LIMIT 1)
        """,
        [organisation for organisation, _ in alerts],
        [alert.model_dump(mode="json") for _, alert in alerts],
        context.get("traceparent"),
        RAISED,
        QUEUED,
    )
