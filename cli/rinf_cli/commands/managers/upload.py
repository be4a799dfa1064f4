"""Uploads a file with a progress display, waits, and prints the outcome."""

import json
from collections.abc import Mapping
from pathlib import Path
from time import monotonic

import typer
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from rinf_cli import terminal
from rinf_cli.client import Json
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions

_MAX_COUNTING_SECONDS = 300
_HEADLINES = {
    "published": "Published as version {version} of {dataset}.",
    "unchanged": "Unchanged: {dataset} stays at version {version}.",
    "checked": "Checked: it can be published. This was a dry run, so {dataset} stays as it was.",
    "rejected": "Rejected: {dataset} stays as it was.",
}
_IMPACTS = {
    "none": "it touches none",
    "counted": "it touches {touched:,}, and would break {broken:,}, worsen {worsened:,}, move {moved:,} and mend "
    "{mended:,}",
    "counting": "still being counted. /api/v1/submissions/{id} will have the counts",
    "failed": "they could not be counted. Send the dry run again",
}


def send(
    file: Path,
    dataset: str,
    to: str,
    options: Mapping[str, str | int | bool | None],
    idempotency_key: str | None,
    api: ApiOptions,
) -> None:
    if not api.token:
        terminal.fail(
            "Writing needs a token. Set RINF_TOKEN; `rinf up` prints one at its first start.", code=2
        )
    chosen = {name: value for name, value in options.items() if value is not None and value is not False}
    with connect(api.url, api.token) as client, _progress() as progress:
        task = progress.add_task("Uploading", total=file.stat().st_size)
        submission = client.upload(
            file,
            dataset,
            to=to,
            options=chosen,
            idempotency_key=idempotency_key,
            on_progress=lambda sent: progress.update(task, completed=sent),
        )
        progress.console.print(f"Accepted as submission {submission}.", highlight=False)
        progress.update(task, description="Validating", total=None)
        status = client.wait(submission, on_held_up=terminal.report_holdup)
        progress.update(task, description="Trying it on the watched routes")
        deadline = monotonic() + _MAX_COUNTING_SECONDS
        while status.get("watched_routes", {}).get("status") == "counting" and monotonic() < deadline:
            status = client.wait(submission)
        findings = client.get(f"/submissions/{submission}/findings", limit=1000)
    if api.as_json:
        typer.echo(json.dumps({**status, "finding_groups": findings["items"]}, indent=2))
    else:
        _print_outcome(status)
        rest = f"See {client.url}/api/v1/submissions/{submission}/findings"
        terminal.print_findings(findings["items"], total=findings["total"], rest=rest)
    if status["status"] == "rejected":
        raise typer.Exit(1)


def _progress() -> Progress:
    console = Console(stderr=True)
    columns = (SpinnerColumn(finished_text=" "), TextColumn("{task.description}"), BarColumn())
    figures = (DownloadColumn(), TimeElapsedColumn())
    return Progress(*columns, *figures, console=console, transient=True, disable=not console.is_terminal)


def _print_outcome(status: Json) -> None:
    colour = typer.colors.RED if status["status"] == "rejected" else typer.colors.GREEN
    layout = status.get("layout")
    named = {"dataset": f"layout {layout} of {status['dataset']}"} if layout else {}
    typer.secho(_HEADLINES[status["status"]].format(**status | named), fg=colour, bold=True)
    if status["status"] in ("published", "checked") and not layout:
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
