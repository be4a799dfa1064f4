"""`rinf template`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path
from rinf_cli.commands.options import DatasetName, Token, Url
from rinf_cli.services import DEFAULT_URL

SheetFile = Annotated[Path, typer.Option(dir_okay=False, help="The file to write: .xlsx or .csv.")]


def template(
    dataset: DatasetName,
    output: SheetFile,
    line: Annotated[
        list[str] | None, typer.Option(help="The sections of this line. May be repeated.")
    ] = None,
    point: Annotated[list[str] | None, typer.Option(help="This operational point. May be repeated.")] = None,
    parameter: Annotated[list[str] | None, typer.Option(help="Only this parameter. May be repeated.")] = None,
    url: Url = DEFAULT_URL,
    token: Token = None,
) -> None:
    """Save the current values as a sheet, to edit and send back with `rinf update`."""
    query = {"line": line or [], "point": point or [], "parameter": parameter or []}
    save_sheet(url, token, dataset_path(dataset, "template"), query, output)
    typer.echo(f"Wrote {output}. Edit the column 'value', then send it with `rinf update`.")


def save_sheet(url: str, token: str | None, path: str, query: Mapping[str, object], output: Path) -> None:
    """Download a sheet in the format that the file's name ends in."""
    format = output.suffix.lower().lstrip(".")
    if format not in ("xlsx", "csv"):
        terminal.fail(f"{output} names no format. End it in .xlsx or .csv.", code=2)
    try:
        with connect(url, token) as client:
            response = client.request("GET", path, params={"format": format, **query})
        output.write_bytes(response.content)
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}). Choose another --output.")
