"""`rinf seal`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions, App
from rinf_cli.commands.undertakings.routes import (
    AvoidIncompatible,
    End,
    Expected,
    KnownAt,
    On,
    RouteOptions,
    Start,
)
from rinf_cli.commands.undertakings.vehicle_option import Vehicle, load_vehicle

seal = App(help="Issue a sealed export, and save its PDF, XLSX and JSON files.", no_args_is_help=True)

Dataset = Annotated[str, typer.Argument(help="The dataset's name.")]


@dataclass(frozen=True, kw_only=True)
class SealOptions:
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
    on: On = None,
    *,
    sealing: SealOptions,
) -> None:
    """Seal the results of a search."""
    query = _query(sealing.terms, collection=collection, q=text, dataset=dataset, where=where, on=on)
    _issue(sealing, search=query)


@seal.command()
def route(
    start: Start, end: End, routing: RouteOptions, expected: Expected = None, *, sealing: SealOptions
) -> None:
    """Seal a route."""
    _issue(
        sealing, route={"from": start, **_query(sealing.terms, to=end, **asdict(routing))}, expected=expected
    )


@seal.command()
def check(
    start: Start,
    end: End,
    vehicle: Vehicle,
    avoid_incompatible: AvoidIncompatible = False,
    *,
    routing: RouteOptions,
    expected: Expected = None,
    sign_off: Annotated[
        bool,
        typer.Option(
            "--sign-off",
            help="Sign it off in your name, and watch the route. It must be compatible or restricted.",
        ),
    ] = False,
    sealing: SealOptions,
) -> None:
    """Seal a route compatibility check, whatever its verdict, or sign it off."""
    with connect(sealing.api.url, sealing.api.token) as register:
        train = {"vehicle": load_vehicle(register, vehicle), "avoid_incompatible": avoid_incompatible}
    query = _query(sealing.terms, to=end, **asdict(routing), **train)
    _issue(sealing, check={"from": start, **query}, expected=expected, sign_off=sign_off)


@seal.command()
def certificate(dataset: Dataset, on: On = None, known_at: KnownAt = None, *, sealing: SealOptions) -> None:
    """Certify the version in force on a day, with the hashes of its files, its completeness and open findings."""
    _issue(sealing, certificate=_query(sealing.terms, dataset=dataset, on=on, known_at=known_at))


@seal.command()
def export(
    dataset: Dataset,
    format: Annotated[str, typer.Option(help="xml, json, turtle or ntriples.")] = "xml",
    version: Annotated[int | None, typer.Option(help="The version to export.", show_default="newest")] = None,
    vocabulary: Annotated[str | None, typer.Option(help="For RDF: 3.0 or 3.1.", show_default="3.0")] = None,
    *,
    sealing: SealOptions,
) -> None:
    """Seal a whole dataset, as a ZIP archive. The other three files give the hash of what it holds."""
    _issue(
        sealing,
        export=_query(sealing.terms, dataset=dataset, format=format, version=version, vocabulary=vocabulary),
    )


@seal.command()
def network_statement(
    dataset: Dataset, on: On = None, known_at: KnownAt = None, *, sealing: SealOptions
) -> None:
    """Seal a dataset's network statement."""
    _issue(sealing, network_statement=_query(sealing.terms, dataset=dataset, on=on, known_at=known_at))


@seal.command("list")
def list_exports(api: ApiOptions) -> None:
    """List your organisation's sealed exports, newest first, with their verdicts."""
    with connect(api.url, api.token) as register:
        exports = register.list_all("/sealed-exports")
    if not api.as_json:
        exports = [each | {"signed_off_by": _signatory(each)} for each in exports]
    show_table(exports, api.as_json, "id", "issued_at", "verdict", "signed_off_by", "title")


def _signatory(export: dict[str, Any]) -> str | None:
    from rinf_contracts.seals import Signatory

    return str(Signatory(**export["signed_off_by"])) if export["signed_off_by"] else None


def _query(terms: list[str] | None, **named: object) -> dict[str, object]:
    further: dict[str, list[str]] = {}
    for term in terms or ():
        name, equals, value = term.partition("=")
        if not equals:
            terminal.fail(f"--with takes NAME=VALUE, not {term!r}.", code=2)
        further.setdefault(name, []).append(value)
    given = {name: value for name, value in named.items() if value not in (None, [])}
    return given | {name: values if len(values) > 1 else values[0] for name, values in further.items()}


def _issue(sealing: SealOptions, **body: object) -> None:
    api, folder = sealing.api, sealing.output
    with connect(api.url, api.token) as register:
        export = register.send("POST", "/sealed-exports", **body)
        stem = f"{next(iter(body))}-{UUID(export['id'])}"
        formats = [each for each in ("pdf", "xlsx", "json", "zip") if each in export["files"]]
        for format in formats:
            file = register.request("GET", f"/sealed-exports/{export['id']}/{format}").content
            try:
                folder.mkdir(parents=True, exist_ok=True)
                (folder / f"{stem}.{format}").write_bytes(file)
            except OSError as error:
                terminal.fail(
                    f"The export {export['id']} is issued, but {folder} cannot be written: {error.strerror}."
                )
    suffixes = f"{', .'.join(formats[:-1])} and .{formats[-1]}"
    show(export, api.as_json, f"Sealed “{export['title']}” as {folder / stem}.{suffixes}.")
    if export["verdict"] and not api.as_json:
        typer.echo(terminal.sanitise(f"Verdict: {export['verdict']}."))
        if signatory := _signatory(export):
            watched = f"Signed off by {signatory}. The route is watched as {export['saved_route']}."
            typer.echo(terminal.sanitise(watched))
