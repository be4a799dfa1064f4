"""`rinf template`."""

from typing import Annotated

import typer

from rinf_cli.commands.connection import dataset_path
from rinf_cli.commands.options import DatasetName, Token, Url
from rinf_cli.commands.sheet_download import SheetFile, save_sheet
from rinf_cli.services import DEFAULT_URL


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
