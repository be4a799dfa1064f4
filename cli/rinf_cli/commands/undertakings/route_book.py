"""`rinf route-book`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import Token, Url
from rinf_cli.commands.undertakings.routes import AvoidIncompatible, End, Expected, RouteOptions, Start
from rinf_cli.commands.undertakings.vehicle_option import load_vehicle
from rinf_cli.services import DEFAULT_URL


def route_book(
    start: Start,
    end: End,
    vehicle: Annotated[
        str | None,
        typer.Option(help="Print the book of its check: a JSON or ERATV XML file, an example or a saved id."),
    ] = None,
    avoid_incompatible: AvoidIncompatible = False,
    *,
    routing: RouteOptions,
    expected: Expected = None,
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The PDF to write.")] = Path(
        "route-book.pdf"
    ),
    url: Url = DEFAULT_URL,
    token: Token = None,
) -> None:
    """Save the route book of a route, or of a check, as PDF. It takes the options of `rinf check`."""
    with connect(url, token) as register:
        body = {"from": start, "to": end, **asdict(routing), "expected": expected}
        if vehicle is not None:
            body["vehicle"] = load_vehicle(register, vehicle)
        book = register.request("POST", "/route-book", json=body | {"avoid_incompatible": avoid_incompatible})
    terminal.write_output(output, book.content)
    typer.echo(terminal.sanitise(f"Saved the route book as {output}."))
