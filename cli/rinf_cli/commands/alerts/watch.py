"""`rinf watch` and `rinf demo-change`."""

import json
import signal
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Annotated

import typer

from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import DatasetName, Token, Url
from rinf_cli.services import DEFAULT_URL


def watch(
    dataset: Annotated[list[str] | None, typer.Option(help="Follow this dataset. May be repeated.")] = None,
    line: Annotated[list[str] | None, typer.Option(help="Follow this line. May be repeated.")] = None,
    point: Annotated[
        list[str] | None,
        typer.Option(help="Follow the operational point with this ID or name. May be repeated."),
    ] = None,
    element: Annotated[
        list[str] | None,
        typer.Option(help="Follow this kind of element, such as net_relation. May be repeated."),
    ] = None,
    confirmations: Annotated[
        bool, typer.Option("--confirmations", help="Show confirmations and lapse warnings too.")
    ] = False,
    count: Annotated[int | None, typer.Option(min=1, max=10**9, help="Stop after this many alerts.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print each alert as one line of JSON.")] = False,
    url: Url = DEFAULT_URL,
    token: Token = None,
) -> None:
    """Show new alerts of your organisation's subscriptions, or of a temporary one if you say what to follow."""
    from rinf_cli.commands.alerts.display import watch_alerts
    from rinf_cli.commands.alerts.stream import print_alert

    given = {"datasets": dataset, "lines": line, "points": point, "elements": element}
    filter = {name: values for name, values in given.items() if values}
    _interrupt_on_termination()
    with suppress(KeyboardInterrupt), connect(url, token) as client, ExitStack() as stack:
        for alert in islice(watch_alerts(stack, client, filter, confirmations=confirmations), count):
            if as_json:
                typer.echo(json.dumps(alert))
            else:
                print_alert(alert)


def demo_change(dataset: DatasetName, url: Url = DEFAULT_URL, token: Token = None) -> None:
    """Publish a changed speed limit in a dataset of the demo, and show the alert arrive."""
    from rinf_cli.commands.alerts.demo_change import demonstrate

    with connect(url, token) as client:
        demonstrate(client, dataset)


def _interrupt_on_termination() -> None:
    """Treat SIGTERM and SIGHUP as Ctrl-C, so that the temporary subscription is deleted. `nohup` still works."""
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) is signal.SIG_DFL:
            signal.signal(ending, signal.default_int_handler)
