"""Selects the alerts that `rinf watch` shows."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack

import typer

from rinf_cli import terminal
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
_MANAGER_KINDS = ["confirmation", "lapse_warning", "update_undone"]


def watch_alerts(
    stack: ExitStack, client: Client, filter: Mapping[str, list[str]], *, confirmations: bool
) -> Iterator[Json]:
    """Yield new alerts. With a filter, they come from a subscription that is deleted when the stack closes."""
    subscription, datasets = None, filter.get("datasets")

    def begin() -> None:
        nonlocal subscription, datasets
        if filter:
            created = stack.enter_context(temporary_subscription(client, "rinf watch", filter))
            subscription, datasets = created["id"], created["filter"]["datasets"]
            for line in _remarks(filter, created):
                typer.echo(terminal.sanitise(line), err=True)
        typer.echo("Waiting for alerts (Ctrl-C stops).", err=True)

    for alert in follow(client, {"kind": _CHANGE_KINDS + (_MANAGER_KINDS if confirmations else [])}, begin):
        if alert["kind"] in _MANAGER_KINDS:
            if not datasets or alert["dataset"] in datasets:
                yield alert
        elif subscription in (None, alert["subscription"]):
            yield alert


def _remarks(filter: Mapping[str, list[str]], subscription: Json) -> Iterator[str]:
    for field, values in filter.items():
        for given, resolved in zip(values, subscription["filter"][field], strict=True):
            if given.strip() != resolved:
                yield f"{given} is {resolved}."
    yield from (f"Warning: {warning}" for warning in subscription["warnings"])
