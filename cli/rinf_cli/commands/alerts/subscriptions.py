"""`rinf subscriptions`."""

import os
import sys
from typing import TYPE_CHECKING, Annotated
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_secret, show_table
from rinf_cli.commands.options import ApiOptions, App

if TYPE_CHECKING:
    from rinf_cli.client.types import Channels, Subscription, Webhook

subscriptions = App(help="Your organisation's subscriptions, and their webhooks.", no_args_is_help=True)

_VALUE_VARIABLE = "RINF_WEBHOOK_HEADER_VALUE"
_Id = Annotated[UUID, typer.Argument(help="The subscription's id.")]
_Webhook = Annotated[str | None, typer.Option(help="Post each alert to this URL.")]
_Header = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help=f"Send this header, such as Authorization. Its value is read from {_VALUE_VARIABLE}, or asked for.",
    ),
]


@subscriptions.command()
def add(
    name: Annotated[str | None, typer.Option(help="For your own use.")] = None,
    dataset: Annotated[list[str] | None, typer.Option(help="Follow this dataset. May be repeated.")] = None,
    line: Annotated[list[str] | None, typer.Option(help="Follow this line. May be repeated.")] = None,
    point: Annotated[list[str] | None, typer.Option(help="Follow this point. May be repeated.")] = None,
    parameter: Annotated[
        list[str] | None, typer.Option(help="Follow this parameter. May be repeated.")
    ] = None,
    webhook: _Webhook = None,
    header: _Header = None,
    *,
    api: ApiOptions,
) -> None:
    """Subscribe to changes. With a webhook, print the secret that signs its messages, which is shown only now."""
    if header is not None and webhook is None:
        terminal.fail("--header needs --webhook.", code=2)
    channels: Channels = {} if webhook is None else {"webhook": _webhook(webhook, header)}
    with connect(api.url, api.token) as client:
        saved = client.subscribe(
            name=name,
            filter={"datasets": dataset, "lines": line, "points": point, "parameters": parameter},
            channels=channels,
        )
    _show_saved(saved, api)


@subscriptions.command("list")
def list_subscriptions(*, api: ApiOptions) -> None:
    """List the subscriptions, newest first."""
    with connect(api.url, api.token) as client:
        found = list(client.subscriptions())
    rows = [{**each, "webhook": _describe_webhook(each)} for each in found]
    show_table(found if api.as_json else rows, api.as_json, "id", "name", "topic", "paused", "webhook")


@subscriptions.command("webhook")
def set_webhook(
    id: _Id,
    webhook: _Webhook = None,
    header: _Header = None,
    no_header: Annotated[bool, typer.Option("--no-header", help="Remove the header.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """Set a subscription's webhook or its header. A new URL removes the header, unless it is given again."""
    if header is not None and no_header:
        terminal.fail("Give --header or --no-header, not both.", code=2)
    with connect(api.url, api.token) as client:
        old = client.get(f"/subscriptions/{id}")["channels"]
        if not (url := webhook or (old["webhook"] or {}).get("url")):
            terminal.fail("The subscription has no webhook. Give its URL with --webhook.", code=2)
        if old["email"] and not old["email"]["address"]:
            terminal.fail(
                "The subscription's e-mail has no recipient any more. Choose one, or remove it, first."
            )
        new = _webhook(url, header)
        if no_header:
            new["auth_header"] = None
        _show_saved(client.edit_subscription(str(id), channels={"webhook": new, "email": old["email"]}), api)


@subscriptions.command("test")
def send_test(id: _Id, *, api: ApiOptions) -> None:
    """Send a test alert to the subscription's channels."""
    with connect(api.url, api.token) as client:
        alert = client.send("POST", f"/subscriptions/{id}/test")
    show(alert, api.as_json, f"Queued. /api/v1/deliveries?alert={alert['id']} tells how it went.")


@subscriptions.command()
def remove(id: _Id, *, api: ApiOptions) -> None:
    """End a subscription. Its alerts stay in the inbox."""
    with connect(api.url, api.token) as client:
        client.unsubscribe(str(id))
    show({"id": str(id)}, api.as_json, "The subscription has ended.")


def _webhook(url: str, header: str | None) -> "Webhook":
    """The header's value is no option, since other users can see a command's arguments."""
    if header is None:
        return {"url": url}
    if not (value := os.environ.get(_VALUE_VARIABLE)):
        if not sys.stdin.isatty():
            terminal.fail(f"Set {_VALUE_VARIABLE} to the header's value.", code=2)
        value = typer.prompt("The header's value", hide_input=True, err=True)
    return {"url": url, "auth_header": {"name": header, "value": value.strip()}}


def _show_saved(subscription: "Subscription", api: ApiOptions) -> None:
    for warning in subscription["warnings"]:
        typer.echo(terminal.sanitise(warning), err=True)
    webhook = subscription["channels"].get("webhook")
    saved = f"Saved the subscription {subscription['id']}."
    if webhook:
        saved += f" Its webhook is {_describe_webhook(subscription)}."
    if webhook and (secret := webhook.get("secret")):
        show_secret(subscription, api.as_json, secret, f"{saved} Keep the secret that signs its messages:")
    else:
        show(subscription, api.as_json, saved)


def _describe_webhook(subscription: "Subscription") -> str | None:
    if not (webhook := subscription["channels"].get("webhook")):
        return None
    name = webhook.get("auth_header_name")
    header = f"with the header {name}" if name else "with no authentication header"
    return f"{webhook['url']} ({'stopped, ' if webhook.get('stopped') else ''}{header})"
