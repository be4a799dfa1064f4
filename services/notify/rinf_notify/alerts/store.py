"""Stores alerts and queues their deliveries. Every alert is raised here."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from opentelemetry import propagate

from rinf_chassis.kafka import Writer
from rinf_contracts.alerts import Alert
from rinf_notify.channels.queue import QUEUE_RAISED, QUEUED
from rinf_notify.schema import RAISED

_MAX_LINE_LENGTH = 2000
"""A line quotes names and values of any length. The alert's link leads to the whole of them."""
_MAX_ROUTES = 1000


class AddressedAlert(NamedTuple):
    """An alert with its recipient. The alert's id must be derived from its cause, so that raising is idempotent."""

    organisation: UUID
    alert: Alert


async def raise_alerts(connection: Writer, alerts: Sequence[AddressedAlert]) -> None:
    """Store and queue the alerts. Call it last in a transaction: its lock, held until commit, orders positions."""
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
        [_shortened(alert).model_dump(mode="json") for _, alert in alerts],
        context.get("traceparent"),
        RAISED,
        QUEUED,
        {str(alert.id): [hit.saved_route for hit in alert.routes] for _, alert in alerts if alert.routes},
    )


def _shortened(alert: Alert) -> Alert:
    def cut(line: str) -> str:
        return line if len(line) <= _MAX_LINE_LENGTH else f"{line[: _MAX_LINE_LENGTH - 1]}…"

    texts = {"summary": cut(alert.summary), "lines": list(map(cut, alert.lines))}
    return alert.model_copy(update={**texts, "routes": alert.routes[:_MAX_ROUTES]})
