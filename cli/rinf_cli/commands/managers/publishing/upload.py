"""Uploads a file with a progress display, waits, and prints the outcome."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.managers.publishing.outcome import fetch_outcome
from rinf_cli.commands.options import ApiOptions


def send(
    file: Path,
    dataset: str,
    to: str,
    options: Mapping[str, str | int | bool | list[str] | None],
    idempotency_key: str | None,
    api: ApiOptions,
    *,
    differences: bool = False,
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
        counting = partial(progress.update, task, description="Trying it on the watched routes")
        outcome = fetch_outcome(client, submission, differences=differences, on_counting=counting)
    outcome.print(api.as_json)
    # A repeated request gets the outcome of the first, which may have been held and then ended.
    if outcome.status["status"] in ("rejected", "returned", "cancelled"):
        raise typer.Exit(1)


def _progress() -> Progress:
    console = Console(stderr=True)
    columns = (SpinnerColumn(finished_text=" "), TextColumn("{task.description}"), BarColumn())
    figures = (DownloadColumn(), TimeElapsedColumn())
    return Progress(*columns, *figures, console=console, transient=True, disable=not console.is_terminal)
