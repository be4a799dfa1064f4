"""What `rinf watch` shows."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack

import typer

from rinf_cli.client import Client, Json
from rinf_cli.commands.alerts.stream import follow, temporary_subscription

_OF_CHANGES = ["change", "takes_effect", "route_verdict", "speed_restriction", "layout"]
_FOR_MANAGERS = ["confirmation", "lapse_warning"]


def watched(
    stack: ExitStack, client: Client, filter: Mapping[str, list[str]], *, confirmations: bool
) -> Iterator[Json]:
    """With a filter, the alerts of a subscription that lasts as long as the stack."""
    subscription = None

    def begin() -> None:
        nonlocal subscription
        if filter:
            subscription = stack.enter_context(temporary_subscription(client, "rinf watch", filter))
        typer.echo("Waiting for alerts (Ctrl-C stops).", err=True)

    for alert in follow(client, {"kind": _OF_CHANGES + (_FOR_MANAGERS if confirmations else [])}, begin):
        if alert["kind"] in _FOR_MANAGERS:
            if "datasets" not in filter or alert["dataset"] in filter["datasets"]:
                yield alert
        elif subscription in (None, alert["subscription"]):
            yield alert
