"""The client's side of the stream of alerts."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import typer

from rinf_cli import terminal
from rinf_cli.client import Client, Json, RegisterError

_READ_TIMEOUT_SECONDS = 30
"""The connection counts as dead after this long without data, which is several heartbeats."""
_TRANSIENT_STATUSES = (None, 429, 502, 503, 504)


def follow(client: Client, query: Json, on_open: Callable[[], None]) -> Iterator[Json]:
    """Yield every alert raised after `on_open` is called. Reconnects after a transient error, raises any other."""
    last_id, connected = "", False
    while True:
        headers = {"Last-Event-ID": last_id} if last_id else {}
        try:
            with client.lines(
                "/alerts/stream", params=query, headers=headers, timeout=_READ_TIMEOUT_SECONDS
            ) as lines:
                for event in parse_events(lines):
                    if not last_id:
                        on_open()
                    last_id, connected = event.get("id", last_id), True
                    if "data" in event:
                        yield json.loads(event["data"])
        except RegisterError as error:
            if not last_id or error.status not in _TRANSIENT_STATUSES:
                raise
        if not last_id:
            raise RegisterError(f"{client.url} gives no stream of alerts. Check RINF_URL.")
        if connected:
            typer.echo("The stream has ended. Reconnecting.", err=True)
        connected = False
        time.sleep(1)


def parse_events(lines: Iterator[str]) -> Iterator[dict[str, str]]:
    """Parse server-sent events. A truncated one is dropped, so that the client does not resume after its id."""
    fields: dict[str, str] = {}
    for line in lines:
        name, _, value = line.partition(": ")
        if name:
            fields[name] = value
        elif not line and fields:
            yield fields
            fields = {}


@contextmanager
def temporary_subscription(client: Client, name: str, filter: Mapping[str, list[str]]) -> Iterator[Json]:
    created = client.request("POST", "/subscriptions", json={"name": name, "filter": filter}).json()
    id = created["id"]
    try:
        yield created
    finally:
        try:
            # Its alerts outlive it, and colleagues should not find them waiting in the inbox.
            client.request("POST", "/alerts/acknowledgement", params={"subscription": id})
            client.request("DELETE", f"/subscriptions/{id}")
        except RegisterError as error:
            typer.echo(terminal.sanitise(f"The temporary subscription {id} remains: {error}"), err=True)


def print_alert(alert: Json) -> None:
    time_of_day = f"{alert['created_at'][:19].replace('T', ' ')} UTC"
    typer.echo(f"{time_of_day}  {typer.style(terminal.sanitise(alert['summary']), bold=True)}")
    for line in filter(None, [*alert["lines"], alert["link"]]):
        typer.echo(f"  {terminal.sanitise(line)}")
