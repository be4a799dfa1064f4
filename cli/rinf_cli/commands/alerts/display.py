"""Selects the alerts that `rinf watch` shows."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack

import typer

from rinf_cli.client import Client, Json
from rinf_cli.commands.alerts.stream import follow, temporary_subscription

_CHANGE_KINDS = [
    "change",
    "takes_effect",
    "route_verdict",
    "speed_restriction",
    "layout",
    "assessment_lapsed",
    "data_request",
    "data_provided",
]
_MANAGER_KINDS = ["confirmation", "lapse_warning"]


def watch_alerts(
    stack: ExitStack, client: Client, filter: Mapping[str, list[str]], *, confirmations: bool
) -> Iterator[Json]:
    """Yield new alerts. With a filter, they come from a subscription that is deleted when the stack closes."""
    subscription = None

    def begin() -> None:
        nonlocal subscription
        if filter:
            subscription = stack.enter_context(temporary_subscription(client, "rinf watch", filter))
        typer.echo("Waiting for alerts (Ctrl-C stops).", err=True)

    for alert in follow(client, {"kind": _CHANGE_KINDS + (_MANAGER_KINDS if confirmations else [])}, begin):
        if alert["kind"] in _MANAGER_KINDS:
            if "datasets" not in filter or alert["dataset"] in filter["datasets"]:
                yield alert
        elif subscription in (None, alert["subscription"]):
            yield alert
