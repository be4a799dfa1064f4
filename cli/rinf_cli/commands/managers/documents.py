"""`rinf documents`."""

import json
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path
from rinf_cli.commands.options import ApiOptions, App, DatasetName, InputFile

documents = App(help="The documents that parameters refer to.", no_args_is_help=True)


@documents.command("upload")
def upload(
    file: InputFile,
    dataset: DatasetName,
    language: Annotated[list[str], typer.Option(help="An ISO 639-1 code, such as en. May be repeated.")],
    reference: Annotated[
        str | None, typer.Option(help="The text that parameters give.", show_default="the file's name")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Store a document, or a new version of it."""
    query = {"reference": terminal.sanitise(reference or file.name), "language": language}
    try:
        with connect(api.url, api.token) as client, file.open("rb") as content:
            stored = client.request(
                "POST", dataset_path(dataset, "documents"), params=query, content=content
            ).json()
    except OSError as error:
        terminal.fail(f"{file} cannot be read ({error.strerror}).")
    if api.as_json:
        typer.echo(json.dumps(stored, indent=2))
        return
    name = terminal.sanitise(stored["reference"])
    for each in stored["versions"]:
        outcome = "stored as" if each["is_new"] else "the same as"
        typer.echo(f"{name} ({each['language']}): {outcome} version {each['version']}.")
    if not stored["versions"]:
        typer.echo(f"{name}: accepted. It will be readable once the archive has caught up.")


@documents.command("withdraw")
def withdraw(
    reference: Annotated[str, typer.Argument(help="The text that parameters give, such as brakes.pdf.")],
    dataset: DatasetName,
    language: Annotated[
        list[str] | None, typer.Option(help="Only this language. May be repeated.", show_default="all")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """State that a document no longer holds. Anyone can still fetch its versions."""
    query = {"reference": terminal.sanitise(reference), "language": language or []}
    with connect(api.url, api.token) as client:
        answer = client.request("DELETE", dataset_path(dataset, "documents"), params=query).json()
    if api.as_json:
        typer.echo(json.dumps(answer, indent=2))
        return
    name = terminal.sanitise(answer["reference"])
    for each in answer["versions"]:
        outcome = "is withdrawn" if each["is_new"] else "was withdrawn already"
        typer.echo(f"{name} ({each['language']}): version {each['version']} {outcome}.")
    if not answer["versions"]:
        typer.echo(f"{name}: accepted. It will show as withdrawn once the archive has caught up.")
    typer.echo("Nothing is deleted: anyone can still list and download its versions.")


@documents.command("list")
def list_documents(
    dataset: DatasetName,
    missing: Annotated[bool, typer.Option("--missing", help="Only references that lack a document.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """List a dataset's documents, and the references that lack one."""
    with connect(api.url, api.token) as client:
        items = client.list_all(dataset_path(dataset, "documents"), missing=missing or None)
    if api.as_json:
        typer.echo(json.dumps(items, indent=2))
        return
    for item in items:
        files = [f"{file['language']} version {file['version']}" for file in item["files"]]
        files += ["missing"] * item["missing"]
        files += [
            f"{file['language']} version {file['version']} withdrawn" for file in item.get("withdrawn", ())
        ]
        typer.echo(f"{terminal.sanitise(item['reference'])}: {', '.join(files)}")
    if not items:
        typer.echo("No reference lacks a document." if missing else "There are no documents.")
