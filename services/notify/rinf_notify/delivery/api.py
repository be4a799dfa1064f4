"""The endpoints that list and retry deliveries."""

from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from fastapi import Query, Request
from pydantic import BaseModel, Field

from rinf_chassis.auth import Reader, Subscriber
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_notify.channels.models import ChannelType
from rinf_notify.channels.queue import wake_workers
from rinf_notify.delivery.message import Attempt

router = api_router("Deliveries")

Status = Literal["pending", "delivered", "failed"]

_JOINED = """
    deliveries JOIN channels ON channels.id = deliveries.channel
    JOIN subscriptions ON subscriptions.id = subscription
"""
_COLUMNS = """
    deliveries.id, alert, subscription, organisation, type AS channel, status, attempts, deliveries.created_at,
    CASE WHEN status = 'pending' AND stopped_at IS NULL THEN greatest(due_at, not_before) END AS next_attempt_at
"""
_MATCHING = f"""
    SELECT {_COLUMNS} FROM {_JOINED}
    WHERE ($1::uuid IS NULL OR organisation = $1) AND ($2::text IS NULL OR status = $2)
        AND ($3::uuid IS NULL OR subscription = $3) AND ($4::uuid IS NULL OR alert = $4)
"""
_ONE = f"SELECT {_COLUMNS} FROM {_JOINED} WHERE deliveries.id = $1"
# A digest is sent again as a whole.
_RETRY = """
    UPDATE deliveries SET status = 'pending', due_at = now(),
        failures = CASE WHEN deliveries.status = 'pending' THEN deliveries.failures ELSE 0 END
    FROM deliveries chosen WHERE chosen.id = $1 AND deliveries.channel = chosen.channel
        AND (deliveries.id = $1 OR deliveries.digest_at = chosen.digest_at AND deliveries.status = chosen.status)
"""
_REOPEN_CHANNEL = """
    UPDATE channels SET stopped_at = NULL, not_before = NULL WHERE id = (SELECT channel FROM deliveries WHERE id = $1)
"""


class Delivery(BaseModel):
    id: UUID
    alert: UUID = Field(description="Its id is the `webhook-id`.")
    subscription: UUID
    organisation: UUID
    channel: ChannelType
    status: Status
    attempts: list[Attempt] = Field(description="The last hundred, oldest first.")
    created_at: datetime
    next_attempt_at: datetime | None = Field(
        description="At the earliest: older alerts go first. Null while the webhook is stopped."
    )


class DeliveryQuery(Paging):
    status: Status | None = Field(default=None, description="Only deliveries in this state.")
    subscription: UUID | None = Field(default=None, description="Only those of this subscription.")
    alert: UUID | None = Field(default=None, description="Only those of this alert.")


@router.get("/deliveries")
async def list_deliveries(
    request: Request, caller: Reader, database: ServiceDatabase, query: Annotated[DeliveryQuery, Query()]
) -> Page[Delivery]:
    """Your organisation's deliveries, newest first. An administrator sees all."""
    terms = (
        None if caller.is_administrator else caller.organisation,
        query.status,
        query.subscription,
        query.alert,
    )
    rows, total = await fetch_page(database, query, _MATCHING, "position DESC, deliveries.id", *terms)
    return query.page(request, [Delivery(**row) for row in rows], total)


@router.post("/deliveries/{id}/retry", status_code=202, openapi_extra={"x-connects": True})
async def retry_delivery(id: UUID, caller: Subscriber, database: ServiceDatabase) -> Delivery:
    """Send it again with the same id, or stop waiting if it is pending. A stopped webhook is restarted."""
    async with database.transaction() as connection:
        row = await connection.fetchrow(_ONE, id)
        if row is None or not caller.may_see(row["organisation"]):
            raise Problem(404, "unknown-delivery", "You have no such delivery. GET /deliveries lists yours.")
        # The channel before its deliveries, in the order in which an edit of the subscription locks them.
        await connection.execute(_REOPEN_CHANNEL, id)
        await connection.execute(_RETRY, id)
        await wake_workers(connection)
        row = await connection.fetchrow(_ONE, id) or row
    return Delivery(**row)
