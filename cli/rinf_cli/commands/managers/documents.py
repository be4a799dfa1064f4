"""`rinf documents`."""

import json
from typing import Annotated
from urllib.parse import quote

import typer

from rinf_cli import terminal
from rinf_cli.commands import options
from rinf_cli.commands.connection import open_client
from rinf_cli.commands.options import ApiOptions, App

documents = App(help="The documents that parameters refer to.", no_args_is_help=True)


@documents.command("upload")
def upload(
    file: options.InputFile,
    dataset: options.DatasetName,
    language: Annotated[list[str], typer.Option(help="An ISO 639-1 code, such as en. May be repeated.")],
    reference: Annotated[
        str | None, typer.Option(help="The text that parameters give.", show_default="the file's name")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Store a document, or a new version of it."""
    query = {"reference": terminal.plain(reference or file.name), "language": language}
    try:
        with open_client(api.url, api.token) as client, file.open("rb") as content:
            answer = client.request("POST", _path(dataset), params=query, content=content).json()
    except OSError as error:
        terminal.fail(f"{file} cannot be read ({error.strerror}).")
    if api.as_json:
        typer.echo(json.dumps(answer, indent=2))
        return
    name = terminal.plain(answer["reference"])
    for each in answer["versions"]:
        outcome = "stored as" if each["is_new"] else "the same as"
        typer.echo(f"{name} ({each['language']}): {outcome} version {each['version']}.")
    if not answer["versions"]:
        typer.echo(f"{name}: accepted. It will be readable once the archive has caught up.")


@documents.command("list")
def list_documents(
    dataset: options.DatasetName,
    missing: Annotated[bool, typer.Option("--missing", help="Only references that lack a document.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """List a dataset's documents, and the references that lack one."""
    with open_client(api.url, api.token) as client:
        items = client.everything(_path(dataset), missing=missing or None)
    if api.as_json:
        typer.echo(json.dumps(items, indent=2))
        return
    for item in items:
        files = ", ".join(f"{file['language']} version {file['version']}" for file in item["files"])
        typer.echo(f"{terminal.plain(item['reference'])}: {files or 'missing'}")
    if not items:
        typer.echo("No reference lacks a document." if missing else "There are no documents.")


def _path(dataset: str) -> str:
    return f"/datasets/{quote(dataset, safe='')}/documents"
