"""`rinf seal`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show
from rinf_cli.commands.options import ApiOptions, App
from rinf_cli.commands.undertakings.vehicle_option import Vehicle, load_vehicle

seal = App(help="Issue a sealed export, and save its PDF, XLSX and JSON files.", no_args_is_help=True)

Start = Annotated[str, typer.Argument(metavar="FROM", help="The ID or name of the point of departure.")]
End = Annotated[str, typer.Argument(metavar="TO", help="The ID or name of the destination.")]
Via = Annotated[list[str] | None, typer.Option(help="A point to pass. May be repeated.")]


@dataclass(frozen=True, kw_only=True)
class SealOptions:
    on: Annotated[
        str | None, typer.Option(help="The day on which the data applies.", show_default="today")
    ] = None
    terms: Annotated[
        list[str] | None,
        typer.Option(
            "--with",
            metavar="NAME=VALUE",
            help="Any other term of the query, such as by=fastest. May be repeated.",
        ),
    ] = None
    output: Annotated[
        Path, typer.Option("--output", "-o", file_okay=False, help="The folder for the files.")
    ] = Path()
    api: ApiOptions


@seal.command()
def search(
    collection: Annotated[
        str, typer.Argument(help="operational-points, sections, tracks, platforms, sidings or tunnels.")
    ],
    text: Annotated[str | None, typer.Argument(help="A name or an ID.")] = None,
    dataset: Annotated[str | None, typer.Option(help="Keep to this dataset.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(help="Such as '1.1.1.1.2.5>=160'. May be repeated.")
    ] = None,
    *,
    sealing: SealOptions,
) -> None:
    """Seal the results of a search."""
    query = _query(sealing.terms, collection=collection, q=text, dataset=dataset, where=where, on=sealing.on)
    _issue({"search": query}, sealing)


@seal.command()
def route(start: Start, end: End, via: Via = None, *, sealing: SealOptions) -> None:
    """Seal a route."""
    _issue({"route": {"from": start, **_query(sealing.terms, to=end, via=via, on=sealing.on)}}, sealing)


@seal.command()
def check(start: Start, end: End, vehicle: Vehicle, via: Via = None, *, sealing: SealOptions) -> None:
    """Seal a route compatibility check, whatever its verdict."""
    with connect(sealing.api.url, sealing.api.token) as register:
        query = _query(sealing.terms, to=end, via=via, on=sealing.on, vehicle=load_vehicle(register, vehicle))
    _issue({"check": {"from": start, **query}}, sealing)


def _query(terms: list[str] | None, **named: object) -> dict[str, object]:
    further: dict[str, list[str]] = {}
    for term in terms or ():
        name, equals, value = term.partition("=")
        if not equals:
            terminal.fail(f"--with takes NAME=VALUE, not {term!r}.", code=2)
        further.setdefault(name, []).append(value)
    given = {name: value for name, value in named.items() if value not in (None, [])}
    return given | {name: values if len(values) > 1 else values[0] for name, values in further.items()}


def _issue(body: dict[str, dict[str, object]], sealing: SealOptions) -> None:
    api, folder = sealing.api, sealing.output
    with connect(api.url, api.token) as register:
        export = register.send("POST", "/sealed-exports", **body)
        stem = f"{next(iter(body))}-{UUID(export['id'])}"
        for format in ("pdf", "xlsx", "json"):
            file = register.request("GET", f"/sealed-exports/{export['id']}/{format}").content
            try:
                folder.mkdir(parents=True, exist_ok=True)
                (folder / f"{stem}.{format}").write_bytes(file)
            except OSError as error:
                terminal.fail(
                    f"The export {export['id']} is issued, but {folder} cannot be written: {error.strerror}."
                )
    show(export, api.as_json, f"Sealed “{export['title']}” as {folder / stem}.pdf, .xlsx and .json.")
