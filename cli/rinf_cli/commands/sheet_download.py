"""Saves a sheet that is to be filled in and sent back."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect

SheetFile = Annotated[Path, typer.Option(dir_okay=False, help="The file to write: .xlsx or .csv.")]


def save_sheet(url: str, token: str | None, path: str, query: Mapping[str, object], output: Path) -> None:
    """Download a sheet in the format that the file's name ends in."""
    format = output.suffix.lower().lstrip(".")
    if format not in ("xlsx", "csv"):
        terminal.fail(f"{output} names no format. End it in .xlsx or .csv.", code=2)
    with connect(url, token) as client:
        response = client.request("GET", path, params={"format": format, **query})
    terminal.write_output(output, response.content)
