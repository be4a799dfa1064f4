"""Stores the channels of a subscription."""

import base64
import secrets
from collections.abc import Sequence
from functools import cache
from uuid import UUID

from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_notify.channels.destinations import RefusedDestinationError, check_destination
from rinf_notify.channels.models import (
    Channels,
    ChannelsView,
    Email,
    EmailView,
    Webhook,
    WebhookStop,
    WebhookView,
)
from rinf_notify.channels.queue import wake_workers
from rinf_notify.settings import NotifySettings

SECRET_PREFIX = "whsec_"
GONE = "The receiver answered 410 Gone, which stops the webhook. Alerts wait until you restart it or change its URL."

_READ = """
    SELECT subscription, type, url, email AS address, digest, digest_hour, stopped_at, auth_header_name,
        CASE WHEN stopped_at IS NOT NULL THEN
            (SELECT count(*) FROM deliveries WHERE channel = channels.id AND status = 'pending')
        END AS waiting
    FROM channels JOIN subscriptions ON subscriptions.id = subscription
    LEFT JOIN ingest.active_users users ON users.id = recipient AND organisation_id = organisation
    WHERE subscription = ANY ($1)
"""
_RECIPIENT = """
    SELECT users.id FROM ingest.active_users users JOIN subscriptions ON organisation = organisation_id
    WHERE subscriptions.id = $1 AND email IS NOT NULL
        AND CASE WHEN $2::text IS NULL THEN users.id = $3 ELSE lower(email) = lower($2) END
"""
# Whoever may edit the URL could otherwise read the header, by having it sent to a receiver of their own.
_STORE_WEBHOOK = """
    INSERT INTO channels AS stored (subscription, type, url, secret, auth_header_name, auth_header_value)
    VALUES ($1, 'webhook', $2, $3, $4, $5)
    ON CONFLICT (subscription, type) DO UPDATE SET url = $2,
        auth_header_name = CASE WHEN $6 AND stored.url = $2 THEN stored.auth_header_name ELSE $4 END,
        auth_header_value = CASE WHEN $6 AND stored.url = $2 THEN stored.auth_header_value ELSE $5 END,
        stopped_at = CASE WHEN stored.url = $2 THEN stored.stopped_at END,
        not_before = CASE WHEN stored.url = $2 THEN stored.not_before END
    RETURNING secret = $3
"""
# Another recipient gets another link, so that the former one cannot unsubscribe them.
_STORE_EMAIL = """
    INSERT INTO channels AS stored (subscription, type, recipient, digest, digest_hour, secret)
    VALUES ($1, 'email', $2, $3, $4, $5)
    ON CONFLICT (subscription, type) DO UPDATE SET recipient = $2, digest = $3, digest_hour = $4,
        secret = CASE WHEN stored.recipient = $2 THEN stored.secret ELSE $5 END
"""
_RETRY_NOW = """
    UPDATE deliveries SET due_at = now() FROM channels
    WHERE channels.id = channel AND subscription = $1 AND status = 'pending' AND NOT digest AND due_at > now()
"""
_ROTATE = """
    UPDATE channels SET secret = $2, previous_secret = secret, previous_secret_until = now() + interval '1 day'
    WHERE subscription = $1 AND type = 'webhook'
"""
_RESTART = (
    "UPDATE channels SET stopped_at = NULL, not_before = NULL WHERE subscription = $1 AND type = 'webhook'"
)


async def store_channels(
    connection: Connection, subscription_id: UUID, caller: Caller, channels: Channels
) -> ChannelsView:
    """Replace the channels, in the caller's transaction. Only a new webhook gets a secret, and shows it."""
    secret = await _store_webhook(connection, subscription_id, channels.webhook) if channels.webhook else None
    if channels.email:
        await _store_email(connection, subscription_id, caller, channels.email)
    await connection.execute(
        "DELETE FROM channels WHERE subscription = $1 AND type <> ALL ($2)",
        subscription_id,
        [name for name, channel in channels if channel],
    )
    # The edit may have fixed what a delivery was waiting for.
    await connection.execute(_RETRY_NOW, subscription_id)
    await wake_workers(connection)
    view = await read_channels(connection, subscription_id)
    if view.webhook:
        view.webhook.secret = secret
    return view


async def read_channels(connection: Connection, subscription_id: UUID) -> ChannelsView:
    return (await read_channels_of(connection, [subscription_id]))[subscription_id]


async def read_channels_of(connection: Connection, subscriptions: Sequence[UUID]) -> dict[UUID, ChannelsView]:
    views = {subscription: ChannelsView() for subscription in subscriptions}
    for row in await connection.fetch(_READ, subscriptions):
        if row["type"] == "webhook":
            at = row["stopped_at"]
            stopped = WebhookStop(at=at, reason=GONE, waiting=row["waiting"]) if at else None
            views[row["subscription"]].webhook = WebhookView(
                url=row["url"], auth_header_name=row["auth_header_name"], stopped=stopped
            )
        else:
            views[row["subscription"]].email = EmailView.model_validate(dict(row))
    return views


async def rotate_secret(connection: Connection, subscription_id: UUID) -> WebhookView:
    secret = _new_secret()
    await connection.execute(_ROTATE, subscription_id, secret)
    return (await _read_webhook(connection, subscription_id)).model_copy(update={"secret": secret})


async def restart_webhook(connection: Connection, subscription_id: UUID) -> WebhookView:
    await connection.execute(_RESTART, subscription_id)
    await wake_workers(connection)
    return await _read_webhook(connection, subscription_id)


async def _read_webhook(connection: Connection, subscription_id: UUID) -> WebhookView:
    if webhook := (await read_channels(connection, subscription_id)).webhook:
        return webhook
    raise Problem(409, "no-webhook", "The subscription has no webhook. Add one first.")


async def _store_webhook(connection: Connection, subscription: UUID, webhook: Webhook) -> str | None:
    try:
        await check_destination(webhook.url, _settings().webhook_allowed_networks)
    except RefusedDestinationError as refusal:
        raise Problem(422, "refused-destination", f"channels.webhook.url: {refusal}") from None
    secret, header = _new_secret(), webhook.auth_header
    name, value = (header.name, header.value) if header else (None, None)
    keeps_header = "auth_header" not in webhook.model_fields_set
    is_new = await connection.fetchval(
        _STORE_WEBHOOK, subscription, webhook.url, secret, name, value, keeps_header
    )
    return secret if is_new else None


async def _store_email(connection: Connection, subscription: UUID, caller: Caller, email: Email) -> None:
    if not _settings().smtp_host:
        raise Problem(
            409,
            "no-mail",
            "This register sends no e-mail. Use a webhook, or ask the operator to set RINF_SMTP_HOST.",
        )
    recipient = await connection.fetchval(_RECIPIENT, subscription, email.address, caller.user)
    if recipient is None:
        raise Problem(
            422,
            "unknown-recipient",
            "channels.email.address: Alerts are mailed only to active users of the subscription's organisation, "
            "and not while their address is unverified. Give the address of one, or ask an administrator.",
        )
    await connection.execute(
        _STORE_EMAIL, subscription, recipient, email.digest, email.digest_hour, secrets.token_urlsafe(32)
    )


def _new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


@cache
def _settings() -> NotifySettings:
    return NotifySettings()
