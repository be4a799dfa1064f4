"""The endpoints that test a subscription's channels, look after its webhook and unsubscribe from its e-mail."""

from datetime import UTC, datetime
from typing import Annotated
from uuid import UUID, uuid4

from fastapi import Query, Request
from fastapi.responses import HTMLResponse

from rinf_chassis.auth import Caller, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.alerts import Alert, AlertKind
from rinf_notify.alerts.store import AddressedAlert, raise_alerts
from rinf_notify.channels.models import WebhookView
from rinf_notify.channels.store import restart_webhook, rotate_secret

router = api_router("Deliveries")

_Token = Annotated[str, Query(max_length=200, description="From the link in the e-mail.")]

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Unsubscribe</title><main><h1>Unsubscribe</h1>{}</main></html>"""
_QUESTION = """<p>Stop the e-mail of this subscription? Its alerts still reach the inbox.</p>
<form method="post"><button>Unsubscribe</button></form>"""
_DONE = "<p>The e-mail has stopped. To get it again, add the channel to the subscription.</p>"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; form-action 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@router.post("/subscriptions/{id}/test", status_code=202, openapi_extra={"x-connects": True})
async def send_test_alert(id: UUID, caller: Subscriber, database: ServiceDatabase) -> Alert:
    """Send a test alert to the inbox and every channel, at once. `GET /deliveries?alert=` tells how it went."""
    alert = Alert(
        id=uuid4(),
        kind=AlertKind.TEST,
        subscription=id,
        created_at=datetime.now(UTC),
        summary="A test message from the register of infrastructure.",
        trace_id=current_trace_id(),
    )
    async with database.transaction() as connection:
        await raise_alerts(connection, [AddressedAlert(await _owner(connection, id, caller), alert)])
    return alert


@router.post("/subscriptions/{id}/secret")
async def rotate_webhook_secret(
    id: UUID, request: Request, caller: Subscriber, database: ServiceDatabase
) -> WebhookView:
    """Make a new signing secret, shown only here. For a day, messages are signed with the old one too."""
    async with database.transaction() as connection:
        await _owner(connection, id, caller)
        webhook = await rotate_secret(connection, id)
        await record(connection, Action.SUBSCRIPTION_CHANGED, caller=caller, request=request, subject=id)
    return webhook


@router.post("/subscriptions/{id}/webhook/restart", openapi_extra={"x-connects": True})
async def restart_stopped_webhook(
    id: UUID, request: Request, caller: Subscriber, database: ServiceDatabase
) -> WebhookView:
    """Send to a webhook again that answered 410 or asked for a pause. The alerts that waited go first, in order."""
    async with database.transaction() as connection:
        await _owner(connection, id, caller)
        webhook = await restart_webhook(connection, id)
        await record(connection, Action.SUBSCRIPTION_CHANGED, caller=caller, request=request, subject=id)
    return webhook


@router.get("/unsubscribe", response_class=HTMLResponse)
async def ask_to_unsubscribe(token: _Token) -> HTMLResponse:
    """Show a page that asks for confirmation, because mail scanners open links."""
    return HTMLResponse(_PAGE.format(_QUESTION), headers=_HEADERS)


@router.post("/unsubscribe", response_class=HTMLResponse)
async def unsubscribe(token: _Token, request: Request, database: ServiceDatabase) -> HTMLResponse:
    """Remove the e-mail channel that the link belongs to, as RFC 8058 asks."""
    async with database.transaction() as connection:
        row = await connection.fetchrow(
            "DELETE FROM channels WHERE type = 'email' AND secret = $1 RETURNING subscription, recipient",
            token,
        )
        if row is None:
            raise Problem(
                404,
                "unknown-link",
                "This link was used already, or is incomplete. If e-mail still comes, use the link in the newest.",
            )
        await record(
            connection,
            Action.SUBSCRIPTION_CHANGED,
            request=request,
            user=row["recipient"],
            subject=row["subscription"],
        )
    return HTMLResponse(_PAGE.format(_DONE), headers=_HEADERS)


async def _owner(connection: Connection, subscription: UUID, caller: Caller) -> UUID:
    organisation: UUID | None = await connection.fetchval(
        "SELECT organisation FROM subscriptions WHERE id = $1", subscription
    )
    if organisation is None or not caller.may_see(organisation):
        raise Problem(
            404, "unknown-subscription", "You have no such subscription. GET /subscriptions lists yours."
        )
    return organisation
