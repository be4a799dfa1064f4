"""`rinf handover`."""

import io
import json
import zipfile
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path, show
from rinf_cli.commands.options import ApiOptions

_GROUPS_SHOWN = 5


def handover(
    dataset: Annotated[str, typer.Argument(help="The dataset's name.")],
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The zip file to write.")],
    since: Annotated[
        int | None,
        typer.Option(
            metavar="VERSION", help="The version that ERA has. Adds the triples to remove and to add."
        ),
    ] = None,
    version: Annotated[
        int | None, typer.Option(help="The version to hand over.", show_default="newest")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Save what a manager uploads to ERA: Turtle in vocabulary 3.1, and a report of what ERA will refuse."""
    query = {name: value for name, value in (("since", since), ("version", version)) if value is not None}
    with connect(api.url, api.token) as client:
        content = client.request("GET", dataset_path(dataset, "handover"), params=query).content
    try:
        report = json.loads(zipfile.ZipFile(io.BytesIO(content)).read("readiness.json"))
        output.write_bytes(content)
    except (zipfile.BadZipFile, KeyError):
        terminal.fail(f"{api.url} does not answer like a register. Check RINF_URL.")
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}). Choose another --output.")
    show(
        report, api.as_json, f"Wrote {output}: version {report['version']} of {dataset}, as {report['file']}."
    )
    if api.as_json:
        return
    if changes := report["changes"]:
        typer.echo(
            f"Since version {changes['since']}: {changes['removed']:,} triples to remove, {changes['added']:,} to add."
        )
    verdict = "Ready for ERA's shapes" if report["ready"] else "Not ready for ERA's shapes"
    typer.echo(f"{verdict}. Violations: {report['violations']:,}. Warnings: {report['warnings']:,}.")
    for group in [each for each in report["groups"] if each["severity"] == "violation"][:_GROUPS_SHOWN]:
        typer.echo(terminal.sanitise(f"{group['count']:9,}  {group['message']}"))
    if report["groups"]:
        typer.echo("readiness.txt in the zip lists them all, and says how to mend them.")
