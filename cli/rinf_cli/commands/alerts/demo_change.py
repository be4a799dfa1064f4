"""Demonstrates an alert: subscribes as an undertaking, then changes a speed limit as a manager."""

import time

import typer

from rinf_cli import terminal
from rinf_cli.client import Client, Json, RegisterError
from rinf_cli.commands.alerts.stream import follow, print_alert, temporary_subscription

_SPEED = "1.1.1.1.2.5"
_SECTIONS_TRIED = 50


def demonstrate(client: Client, dataset: str) -> None:
    change = _speed_change(client, dataset)
    line, sent_at = change["section"]["line"], 0.0

    def send() -> None:
        nonlocal sent_at
        typer.echo(terminal.sanitise(f"Its manager sets a speed limit to {change['value']} km/h."))
        sent_at = time.monotonic()
        accepted = client.request("POST", f"/datasets/{dataset}/updates", json={"changes": [change]})
        outcome = client.wait(accepted.json()["id"])
        if outcome["status"] != "published":
            raise RegisterError(
                f"The update was {outcome['status']}: see /api/v1/submissions/{outcome['id']}/findings"
            )
        typer.echo(f"It is published as version {outcome['version']}.\n")

    filter = {"datasets": [dataset], "lines": [line]}
    with temporary_subscription(client, "rinf demo-change", filter) as subscription:
        typer.echo(terminal.sanitise(f"An undertaking subscribes to line {line} of {dataset}."))
        print_alert(next(follow(client, {"subscription": subscription["id"]}, send)))
        typer.echo(
            f"\nThe alert arrived {(time.monotonic() - sent_at) * 1000:,.0f} ms after the update was sent."
        )


def _speed_change(client: Client, dataset: str) -> Json:
    """Build a change of one speed limit to 80 km/h, or from 80 to 100, so that each run changes something."""
    for section in client.get("/sections", dataset=dataset, limit=_SECTIONS_TRIED)["items"]:
        name = {key: section[key] for key in ("line", "start", "end")}
        for track in client.get("/sections/lookup", dataset=dataset, **name)["items"][0]["parts"]:
            speeds = [each["reading"] for each in track["parameters"] if each["number"] == _SPEED]
            if len(speeds) == 1 and speeds[0]:
                value = 100 if speeds[0] == 80 else 80
                return {
                    "op": "set",
                    "section": name,
                    "track": track["id"],
                    "parameter": _SPEED,
                    "value": value,
                }
    raise RegisterError(f"{dataset} has no speed limit to change. Start the register with `rinf up --demo`.")
