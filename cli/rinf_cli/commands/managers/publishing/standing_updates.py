"""`rinf standing-updates`, and the same values in the outcome of a full file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.sheet_download import save_sheet

if TYPE_CHECKING:
    from rinf_cli.client import Client, Json

_SHOWN_VALUES = 20
_OUTCOMES = {"undone": "Undone", "kept": "Kept", "caught_up": "Caught up", "overtaken": "Overtaken"}


def standing_updates(
    dataset: Annotated[str | None, typer.Argument(help="The dataset's name.", show_default=False)] = None,
    submission: Annotated[
        UUID | None,
        typer.Option(metavar="ID", help="In place of a dataset: what this full file does to them."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", dir_okay=False, help="Save them as .xlsx or .csv.")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """List the values of partial updates that the dataset's last full file lacks."""
    if (dataset is None) == (submission is None):
        terminal.fail("Name either a dataset, or a full file with --submission.", code=2)
    path = (
        dataset_path(dataset, "standing-updates")
        if dataset
        else f"/submissions/{submission}/standing-updates"
    )
    if output:
        save_sheet(api.url, api.token, path, {}, output)
        typer.echo(f"Wrote {output}.")
        return
    with connect(api.url, api.token) as register:
        values = list(register.items(path))
    if api.as_json:
        typer.echo(json.dumps(values, indent=2))
    elif not values:
        typer.echo("No partial update stands." if dataset else "No partial update stood against it.")
    else:
        _print_values(values)


def fetch_merged(client: "Client", status: "Json") -> "list[Json]":
    """Return the first values that a full file undoes or keeps."""
    if not status.get("standing_updates"):
        return []
    path = f"/submissions/{status['id']}/standing-updates"
    return list(client.get(path, outcome=["undone", "kept"], limit=_SHOWN_VALUES)["items"])


def print_merged(status: "Json", values: "list[Json]") -> None:
    if not (counts := status.get("standing_updates")):
        return
    would = "" if status["status"] in ("published", "unchanged") else " would be"
    parts = [f"{counts[name]:,} {label.lower()}" for name, label in _OUTCOMES.items() if counts[name]]
    conflicts = f", with {counts['conflicts']:,} in conflict" if counts["conflicts"] else ""
    colour = typer.colors.YELLOW if counts["undone"] else None
    typer.secho(f"  Values of partial updates{would}: {', '.join(parts)}{conflicts}", fg=colour)
    _print_values(values, indent="  ")
    if counts["undone"] + counts["kept"] > len(values):
        typer.echo(f"  To list them all: rinf standing-updates --submission {status['id']}")
    undone = [each for each in values if each["outcome"] == "undone"]
    if any(each["conflict"] for each in undone) or (undone and status["options"].get("keep_updates")):
        typer.echo(
            "  To settle a value, send the file with --keep ID or --take-file ID." if would else _RESTORE
        )
    elif undone:
        typer.echo("  To keep them, send the file with --keep-updates." if would else _RESTORE)


_RESTORE = "  To have an undone value back, send its update again. --keep-updates and --keep ID prevent this."


def _print_values(values: "list[Json]", indent: str = "") -> None:
    for value in values:
        verdict = f"{_OUTCOMES[value['outcome']]} [{value['id']}]: " if "outcome" in value else ""
        days = "".join(
            f" {word} {value[f'valid_{word}']}" for word in ("from", "until") if value[f"valid_{word}"]
        )
        lines = [f"- {verdict}{value['in_words']}{f',{days}' if days else ''}"]
        if update := value["update"]:
            who = ", ".join(filter(None, (update.get("author", {}).get("name"), update["organisation_name"])))
            comment = f": {update['comment']}" if update["comment"] else ""
            lines.append(f"  Update {update['id']} of {update['since'][:10]}{who and f' by {who}'}{comment}")
        if value.get("conflict"):
            lines.append(f"  Conflict: {value['conflict']}")
        for line in lines:
            typer.echo(indent + terminal.sanitise(line))
