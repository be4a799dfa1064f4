"""Leases each channel to one instance, which reads its next message and records each attempt."""

from collections.abc import Sequence
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert
from rinf_notify.delivery.message import Attempt, OutgoingMessage

_MAX_STORED_ATTEMPTS = 100

# The expiry matters only for a frozen instance, which keeps its advisory lock.
_LEASE_END = "now() + interval '3 minutes'"

# Hops from the head of one queue to the next, so that a long backlog costs nothing.
_ACQUIRE = f"""
    WITH RECURSIVE heads AS (
        (SELECT channel, test, due_at FROM deliveries WHERE status = 'pending'
            ORDER BY channel, test, position LIMIT 1)
        UNION ALL
        SELECT next.* FROM heads, LATERAL (
            SELECT channel, test, due_at FROM deliveries
            WHERE status = 'pending' AND (channel, test) > (heads.channel, heads.test)
            ORDER BY channel, test, position LIMIT 1
        ) next
    ), free AS (
        SELECT id FROM channels
        WHERE id = ANY (ARRAY(SELECT channel FROM heads WHERE due_at <= now() AND channel <> ALL ($2)))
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
        WHERE due_at <= now() ORDER BY position LIMIT 1
    ), batch AS (
        SELECT id, alert, position FROM head
        UNION
        SELECT others.id, others.alert, others.position FROM head JOIN deliveries others USING (digest_at)
        WHERE others.channel = $1 AND others.status = 'pending' AND digest_at IS NOT NULL
    )
    SELECT batch.id, body, traceparent, type, head.failures, head.digest_at IS NOT NULL AS digest,
        coalesce(name, subscriptions.id::text) AS name, coalesce(url, users.email) AS destination,
        array_remove(ARRAY[secret, CASE WHEN previous_secret_until > now() THEN previous_secret END], NULL) AS secrets
    FROM head, batch JOIN alerts ON alerts.id = batch.alert,
        held JOIN subscriptions ON subscriptions.id = held.subscription
        LEFT JOIN ingest.active_users users ON users.id = recipient AND organisation_id = subscriptions.organisation
    ORDER BY batch.position
"""
_RECORD_ATTEMPT = f"""
    UPDATE deliveries SET status = $2, failures = failures + ($2 <> 'delivered')::int,
        due_at = now() + make_interval(secs => $3),
        attempts = CASE WHEN jsonb_array_length(attempts) < {_MAX_STORED_ATTEMPTS} THEN attempts ELSE attempts - 0 END
            || $4::jsonb
    WHERE id = ANY ($1) AND status = 'pending'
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
            failures=first["failures"],
            traceparent=first["traceparent"],
            destination=first["destination"],
            secrets=first["secrets"],
        )

    async def record_attempt(
        self, message: OutgoingMessage, attempt: Attempt, *, retry_in: float | None
    ) -> None:
        status = "delivered" if attempt.error is None else "failed" if retry_in is None else "pending"
        await self._pool.execute(
            _RECORD_ATTEMPT, message.deliveries, status, retry_in or 0, [attempt.model_dump(mode="json")]
        )

    async def release(self, channel: UUID) -> None:
        await self._pool.execute(
            "UPDATE channels SET held_by = NULL WHERE id = $1 AND held_by = $2", channel, self._holder
        )
