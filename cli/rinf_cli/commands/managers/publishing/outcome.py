"""Waits for a submission's outcome, and prints it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

import typer

from rinf_cli import terminal
from rinf_cli.client import Client, Json
from rinf_cli.commands.managers.publishing.standing_updates import fetch_merged, print_merged

_MAX_COUNTING_SECONDS = 300
_SHOWN_DIFFERENCES = 50
_HEADLINES = {
    "published": "Published as version {version} of {dataset}.",
    "unchanged": "Unchanged: {dataset} stays at version {version}.",
    "checked": "Checked: it can be published. This was a dry run, so {dataset} stays as it was.",
    "rejected": "Rejected: {dataset} stays as it was.",
    "proposed": "Proposed: {dataset} stays as it is until another user approves it.",
    "scheduled": "Scheduled: {dataset} stays as it is until {time}.",
    "returned": "Returned to its sender: {dataset} stays as it was.",
    "cancelled": "Cancelled: {dataset} stays as it was.",
}
_COLOURS = {"rejected": typer.colors.RED} | dict.fromkeys(
    ("proposed", "scheduled", "returned", "cancelled"), typer.colors.YELLOW
)
_NEXT_COMMANDS = {
    "checked": "To publish what was checked: rinf publish {id}",
    "proposed": "To review it: rinf submissions show {id}",
    "scheduled": "To cancel it: rinf submissions cancel {id}",
}
_STEPS = {"approve": "Approved", "return": "Returned", "comment": "Comment", "cancel": "Cancelled"}
_IMPACTS = {
    "none": "it touches none",
    "counted": "it touches {touched:,}, and would break {broken:,}, worsen {worsened:,}, move {moved:,} and mend "
    "{mended:,}",
    "counting": "still being counted. /api/v1/submissions/{id} will have the counts",
    "failed": "they could not be counted. Send the dry run again",
}
_WITH_CHANGES = ("published", "checked", "proposed", "scheduled", "returned", "cancelled")


@dataclass(frozen=True)
class Outcome:
    status: Json
    findings: Json
    changes: Json | None
    url: str
    merged: list[Json]

    def print(self, as_json: bool) -> None:
        if as_json:
            differences = {"differences": self.changes["items"]} if self.changes else {}
            if self.merged:
                differences["standing_values"] = self.merged
            typer.echo(
                json.dumps(self.status | {"finding_groups": self.findings["items"]} | differences, indent=2)
            )
            return
        _print_summary(self.status)
        _print_people(self.status)
        print_merged(self.status, self.merged)
        if self.changes:
            self._print_differences(self.changes)
        rest = f"See {self.url}/findings"
        terminal.print_findings(self.findings["items"], total=self.findings["total"], rest=rest)
        if (command := _NEXT_COMMANDS.get(self.status["status"])) and _can_go_on(self.status):
            typer.echo(command.format(id=self.status["id"]))

    def _print_differences(self, changes: Json) -> None:
        lines = [each["in_words"] for element in changes["items"] for each in element["differences"]]
        for line in lines[:_SHOWN_DIFFERENCES]:
            typer.echo(f"  - {terminal.sanitise(line)}")
        if len(lines) > _SHOWN_DIFFERENCES or changes["next"]:
            typer.echo(f"  There are more differences. See {self.url}/changes?format=csv")


def fetch_outcome(
    client: Client, id: str, *, differences: bool = False, on_counting: Callable[[], None] = lambda: None
) -> Outcome:
    status = client.wait(id, on_held_up=terminal.report_holdup)
    on_counting()
    deadline = monotonic() + _MAX_COUNTING_SECONDS
    while status.get("watched_routes", {}).get("status") == "counting" and monotonic() < deadline:
        status = client.wait(id)
    path = f"/submissions/{id}"
    has_changes = differences and status["status"] in _WITH_CHANGES and not status.get("layout")
    changes = client.get(f"{path}/changes", limit=_SHOWN_DIFFERENCES) if has_changes else None
    findings = client.get(f"{path}/findings", limit=1000)
    return Outcome(status, findings, changes, f"{client.url}/api/v1{path}", fetch_merged(client, status))


def _changes_nothing(status: Json) -> bool:
    counts = [count for kind in status["changes"].values() for count in kind.values()]
    return status["kind"] == "update" and not any(counts)


def _can_go_on(status: Json) -> bool:
    return not (status.get("layout") or _changes_nothing(status))


def _print_summary(status: Json) -> None:
    layout, state = status.get("layout"), status["status"]
    named = {"dataset": f"layout {layout} of {status['dataset']}"} if layout else {}
    time = status["options"].get("publish_at", "")[:16].replace("T", " ")
    headline = _HEADLINES[state].format(**status | named, time=f"{time} UTC")
    if state == "checked" and _changes_nothing(status):
        headline = f"Checked: {status['dataset']} says this already, so there is nothing to publish."
    typer.secho(headline, fg=_COLOURS.get(state, typer.colors.GREEN), bold=True)
    if state == "proposed" and time:
        typer.echo(f"  Once approved, it is published at {time} UTC.")
    if state in _WITH_CHANGES and not layout:
        for kind in filter(status["changes"].__contains__, ("operational_points", "sections", "topology")):
            changes = "{added:,} added, {changed:,} changed, {withdrawn:,} withdrawn".format(
                **status["changes"][kind]
            )
            typer.echo(f"  {kind.replace('_', ' ').capitalize()}: {changes}")
    typer.echo("  Findings: {errors:,} errors, {warnings:,} warnings".format(**status["findings"]))
    if impact := status.get("watched_routes"):
        text = _IMPACTS[impact["status"] if impact["touched"] != 0 else "none"].format(
            **impact, id=status["id"]
        )
        typer.secho(f"  Watched routes: {text}", fg=typer.colors.RED if impact["broken"] else None)


def _print_people(status: Json) -> None:
    """Print who sent a held submission, and the steps on it."""
    if status["options"]["dry_run"] or not {"propose", "publish_at"} & status["options"].keys():
        return
    steps = [("Sent", status.get("submitted_by"), status["comment"])] + [
        (_STEPS[each["action"]] + ("" if each["took_effect"] else " too late"), each["by"], each["comment"])
        for each in status.get("reviews", ())
        if each["by"]
    ]
    for verb, person, comment in steps:
        if person:
            remark = f": {comment}" if comment else ""
            typer.echo(terminal.sanitise(f"  {verb} by {person['name'] or 'an erased user'}{remark}"))
