"""`rinf template`."""

from pathlib import Path
from typing import Annotated
from urllib.parse import quote

import typer

from rinf_cli import terminal
from rinf_cli.commands import options
from rinf_cli.commands.connection import open_client
from rinf_cli.services import DEFAULT_URL


def template(
    dataset: options.DatasetName,
    output: Annotated[Path, typer.Option(dir_okay=False, help="The file to write: .xlsx or .csv.")],
    line: Annotated[
        list[str] | None, typer.Option(help="The sections of this line. May be repeated.")
    ] = None,
    point: Annotated[list[str] | None, typer.Option(help="This operational point. May be repeated.")] = None,
    parameter: Annotated[list[str] | None, typer.Option(help="Only this parameter. May be repeated.")] = None,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Save the current values as a sheet, to edit and send back with `rinf update`."""
    format = output.suffix.lower().lstrip(".")
    if format not in ("xlsx", "csv"):
        terminal.fail(f"{output} names no format. End it in .xlsx or .csv.", code=2)
    query = {"format": format, "line": line or [], "point": point or [], "parameter": parameter or []}
    try:
        with open_client(url, token) as client:
            answer = client.request("GET", f"/datasets/{quote(dataset, safe='')}/template", params=query)
        output.write_bytes(answer.content)
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}). Choose another --output.")
    typer.echo(f"Wrote {output}. Edit the column 'value', then send it with `rinf update`.")
