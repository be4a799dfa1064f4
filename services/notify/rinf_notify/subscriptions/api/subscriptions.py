"""Creating, reading, editing and deleting an organisation's subscriptions."""

from datetime import timedelta
from typing import Annotated
from uuid import UUID

import asyncpg
from fastapi import Path, Query, Request, Response

from rinf_chassis.auth import Caller, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_notify.channels import Channels, ChannelsView, read_channels, read_channels_of, store_channels
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.saved_routes import require_own_routes
from rinf_notify.settings import NotifySettings
from rinf_notify.subscriptions.models import (
    NewSubscription,
    Subscription,
    SubscriptionEdit,
    SubscriptionTopic,
)
from rinf_notify.subscriptions.preview import Preview, preview
from rinf_notify.subscriptions.upkeep import current_warnings, drop_deleted_routes, resolve_filter

router = api_router("Subscriptions")
_ONLY_FILTER: dict[str, str] = {
    SubscriptionTopic.CONFIRMATIONS: "datasets",
    SubscriptionTopic.ROUTE_VERDICTS: "saved_routes",
}
_Id = Annotated[UUID, Path(description="The subscription's id.")]


@router.post("/subscriptions", status_code=201)
async def create_subscription(
    new: NewSubscription, caller: Subscriber, database: ServiceDatabase, request: Request, response: Response
) -> Subscription:
    """Create a subscription. Every version published after the response is matched against its filter."""
    _check_filter_for_topic(new.topic, new.filter)
    filter, warnings = await resolve_filter(database, new.filter)
    async with database.transaction() as connection:
        await require_own_routes(connection, caller.organisation, new.filter.saved_routes)
        [row] = await connection.fetch(
            """
            INSERT INTO subscriptions (organisation, created_by, name, topic, filter, paused, is_resolved)
            VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING *
            """,
            caller.organisation,
            caller.user,
            new.name,
            new.topic,
            filter.stored(),
            new.paused,
            not warnings,
        )
        channels = (
            await store_channels(connection, row["id"], caller, new.channels)
            if new.channels
            else ChannelsView()
        )
        await record(
            connection, Action.SUBSCRIPTION_CREATED, caller=caller, request=request, subject=row["id"]
        )
    response.headers["Location"] = f"{API}/subscriptions/{row['id']}"
    return Subscription(**row, channels=channels, warnings=warnings)


@router.post("/subscriptions/preview")
async def preview_subscription(
    new: NewSubscription, caller: Subscriber, database: ServiceDatabase
) -> Preview:
    """Show what the filter would have matched in the last 30 days. Nothing is saved."""
    if new.topic is not SubscriptionTopic.CHANGES:
        raise Problem(422, "invalid-request", "topic: only `changes` has a preview. Leave the topic out.")
    async with database.pool.acquire() as connection:
        await require_own_routes(connection, caller.organisation, new.filter.saved_routes)
    filter, warnings = await resolve_filter(database, new.filter)
    previewed = await preview(database, filter, timedelta(days=NotifySettings().alert_changes_days))
    return previewed.model_copy(update={"warnings": warnings})


@router.get("/subscriptions")
async def list_subscriptions(
    paging: Annotated[Paging, Query()], caller: Subscriber, database: ServiceDatabase, request: Request
) -> Page[Subscription]:
    """List your organisation's subscriptions, newest first."""
    await drop_deleted_routes(database, caller.organisation)
    own = "SELECT * FROM subscriptions WHERE organisation = $1"
    rows, total = await fetch_page(database, paging, own, "created_at DESC, id", caller.organisation)
    async with database.pool.acquire() as connection:
        channels = await read_channels_of(connection, [row["id"] for row in rows])
    warnings = await current_warnings(database, rows)
    items = [
        Subscription(**row, channels=channels[row["id"]], warnings=warnings.get(row["id"], []))
        for row in rows
    ]
    return paging.page(request, items, total)


@router.get("/subscriptions/{id}")
async def get_subscription(id: _Id, caller: Subscriber, database: ServiceDatabase) -> Subscription:
    """One subscription, with its channels but not their secrets."""
    await drop_deleted_routes(database, caller.organisation)
    async with database.pool.acquire() as connection:
        row, channels = await _get_visible(connection, id, caller), await read_channels(connection, id)
    return Subscription(
        **row, channels=channels, warnings=(await current_warnings(database, [row])).get(id, [])
    )


@router.patch("/subscriptions/{id}")
async def edit_subscription(
    id: _Id, edit: SubscriptionEdit, caller: Subscriber, database: ServiceDatabase, request: Request
) -> Subscription:
    """Pause, resume or edit it. Alerts that were raised keep the filter that they had."""
    given = edit.model_fields_set
    await drop_deleted_routes(database, caller.organisation)
    resolved = await resolve_filter(database, edit.filter) if edit.filter else None
    async with database.transaction() as connection:
        old = await _get_visible(connection, id, caller, lock="FOR NO KEY UPDATE")
        if edit.filter:
            _check_filter_for_topic(old["topic"], edit.filter)
            await require_own_routes(connection, old["organisation"], edit.filter.saved_routes)
        [row] = await connection.fetch(
            "UPDATE subscriptions SET name = $2, filter = $3, paused = $4, is_resolved = $5 WHERE id = $1 RETURNING *",
            id,
            edit.name if "name" in given else old["name"],
            resolved.filter.stored() if resolved else old["filter"],
            old["paused"] if edit.paused is None else edit.paused,
            not resolved.warnings if resolved else old["is_resolved"],
        )
        if "channels" in given:
            channels = await store_channels(connection, id, caller, edit.channels or Channels())
        else:
            channels = await read_channels(connection, id)
        details = {"fields": sorted(given), "paused": row["paused"]}
        await record(
            connection,
            Action.SUBSCRIPTION_CHANGED,
            caller=caller,
            request=request,
            subject=id,
            details=details,
        )
    warnings = resolved.warnings if resolved else (await current_warnings(database, [row])).get(id, [])
    return Subscription(**row, channels=channels, warnings=warnings)


@router.delete("/subscriptions/{id}", status_code=204)
async def delete_subscription(
    id: _Id, caller: Subscriber, database: ServiceDatabase, request: Request
) -> None:
    """Delete a subscription. Its alerts stay in the inbox."""
    async with database.transaction() as connection:
        await _get_visible(connection, id, caller, lock="FOR UPDATE")
        await connection.execute("DELETE FROM subscriptions WHERE id = $1", id)
        await record(connection, Action.SUBSCRIPTION_DELETED, caller=caller, request=request, subject=id)


async def _get_visible(connection: Connection, id: UUID, caller: Caller, *, lock: str = "") -> asyncpg.Record:
    row = await connection.fetchrow(f"SELECT * FROM subscriptions WHERE id = $1 {lock}", id)
    if row is None or not caller.may_see(row["organisation"]):
        raise Problem(
            404, "unknown-subscription", f"You have no subscription {id}. {API}/subscriptions lists yours."
        )
    return row


def _check_filter_for_topic(topic: str, filter: Filter) -> None:
    field = _ONLY_FILTER.get(topic)
    if field and (others := sorted(filter.stored().keys() - {field})):
        raise Problem(
            422,
            "invalid-request",
            f"filter: {topic} are filtered by {field} alone. Remove {', '.join(others)}.",
        )
