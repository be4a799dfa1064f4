"""Leases each channel to one instance, which reads its next message and records each attempt."""

from collections.abc import Sequence
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert
from rinf_notify.delivery.message import Outcome, OutgoingMessage

_MAX_STORED_ATTEMPTS = 100

# The expiry matters only for a frozen instance, which keeps its advisory lock.
_LEASE_END = "now() + interval '3 minutes'"
# The subscriber asked for a test message, so it is tried once whatever the receiver has said.
_MAY_SEND = (
    "(stopped_at IS NULL OR test) AND (not_before IS NULL OR not_before <= now() OR test AND failures = 0)"
)

# Hops from the head of one queue to the next, so that a long backlog costs nothing.
_ACQUIRE = f"""
    WITH RECURSIVE heads AS (
        (SELECT channel, test, due_at, failures FROM deliveries WHERE status = 'pending'
            ORDER BY channel, test, position LIMIT 1)
        UNION ALL
        SELECT next.* FROM heads, LATERAL (
            SELECT channel, test, due_at, failures FROM deliveries
            WHERE status = 'pending' AND (channel, test) > (heads.channel, heads.test)
            ORDER BY channel, test, position LIMIT 1
        ) next
    ), due AS (
        SELECT channel FROM heads WHERE due_at <= now() AND channel <> ALL ($2)
            AND (SELECT {_MAY_SEND} FROM channels WHERE id = channel)
    ), free AS (
        SELECT id FROM channels
        WHERE id = ANY (ARRAY(SELECT channel FROM due))
            AND (held_by IS NULL OR held_by = $1 OR held_until < now() OR pg_try_advisory_xact_lock_shared(held_by))
        FOR NO KEY UPDATE SKIP LOCKED
    )
    UPDATE channels SET held_by = $1, held_until = {_LEASE_END} WHERE id IN (SELECT id FROM free) RETURNING id
"""
_NEXT = f"""
    WITH held AS (
        UPDATE channels SET held_until = {_LEASE_END} WHERE id = $1 AND held_by = $2 RETURNING *
    ), head AS (
        SELECT first.* FROM unnest(ARRAY[true, false]) queue, LATERAL (
            SELECT * FROM deliveries WHERE channel = $1 AND test = queue AND status = 'pending'
            ORDER BY position LIMIT 1
        ) first
        WHERE due_at <= now() AND (SELECT {_MAY_SEND} FROM held) ORDER BY position LIMIT 1
    ), batch AS (
        SELECT id, alert, position FROM head
        UNION
        SELECT others.id, others.alert, others.position FROM head JOIN deliveries others USING (digest_at)
        WHERE others.channel = $1 AND others.status = 'pending' AND digest_at IS NOT NULL
    )
    SELECT batch.id, body, traceparent, type, head.failures, head.digest_at IS NOT NULL AS digest,
        head.test, stopped_at IS NOT NULL AS stopped, auth_header_name, auth_header_value,
        coalesce(name, subscriptions.id::text) AS name, coalesce(url, users.email) AS destination,
        array_remove(ARRAY[secret, CASE WHEN previous_secret_until > now() THEN previous_secret END], NULL) AS secrets
    FROM head, batch JOIN alerts ON alerts.id = batch.alert,
        held JOIN subscriptions ON subscriptions.id = held.subscription
        LEFT JOIN ingest.active_users users ON users.id = recipient AND organisation_id = subscriptions.organisation
    ORDER BY batch.position
"""
_RECORD_ATTEMPT = f"""
    UPDATE deliveries SET status = $2, failures = failures + $5,
        due_at = now() + make_interval(secs => $3),
        attempts = CASE WHEN jsonb_array_length(attempts) < {_MAX_STORED_ATTEMPTS} THEN attempts ELSE attempts - 0 END
            || $4::jsonb
    WHERE id = ANY ($1) AND status = 'pending'
"""
# The URL may have been replaced during the attempt, and the old receiver does not speak for the new one.
_HOLD_BACK = """
    UPDATE channels SET stopped_at = coalesce(stopped_at, CASE WHEN $3 THEN now() END),
        not_before = greatest(not_before, now() + make_interval(secs => $4))
    WHERE id = (SELECT channel FROM deliveries WHERE id = $1) AND url = $2
"""


class Leases:
    """One instance's leases. `holder` is the key of an advisory lock that the instance holds until it exits."""

    def __init__(self, database: Database, holder: int) -> None:
        self._pool = database.pool
        self._holder = holder

    async def acquire(self, *, exclude: Sequence[UUID]) -> list[UUID]:
        """Lease and return every channel that has something due and that no running instance holds."""
        return [row["id"] for row in await self._pool.fetch(_ACQUIRE, self._holder, exclude)]

    async def next_message(self, channel: UUID) -> OutgoingMessage | None:
        rows = await self._pool.fetch(_NEXT, channel, self._holder)
        if not rows:
            return None
        first = rows[0]
        return OutgoingMessage(
            deliveries=[row["id"] for row in rows],
            alerts=[Alert.model_validate(row["body"]) for row in rows],
            type=first["type"],
            subscription_name=first["name"],
            digest=first["digest"],
            is_test=first["test"],
            is_stopped=first["stopped"],
            failures=first["failures"],
            traceparent=first["traceparent"],
            destination=first["destination"],
            secrets=first["secrets"],
            auth_header={name: first["auth_header_value"]} if (name := first["auth_header_name"]) else {},
        )

    async def record_attempt(
        self, message: OutgoingMessage, outcome: Outcome, *, retry_in: float | None
    ) -> None:
        attempt = outcome.attempt
        if outcome.gone or outcome.retry_after:
            await self._pool.execute(
                _HOLD_BACK, message.deliveries[0], message.destination, outcome.gone, outcome.retry_after
            )
        # An alert that met a 410 stays first in the queue, with all its retries, for when the webhook is restarted.
        kept = outcome.gone and not message.is_test
        if outcome.gone or message.is_stopped:
            retry_in = 0 if kept else None
        status = "delivered" if attempt.error is None else "failed" if retry_in is None else "pending"
        failures = int(attempt.error is not None and not kept)
        await self._pool.execute(
            _RECORD_ATTEMPT,
            message.deliveries,
            status,
            retry_in or 0,
            [attempt.model_dump(mode="json")],
            failures,
        )

    async def release(self, channel: UUID) -> None:
        await self._pool.execute(
            "UPDATE channels SET held_by = NULL WHERE id = $1 AND held_by = $2", channel, self._holder
        )
