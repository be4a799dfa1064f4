"""`rinf ask` and `rinf requests`: requests to managers for the values that a check lacks."""

from dataclasses import asdict
from typing import Annotated, Any
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.options import ApiOptions, App, DatasetName, Token, Url
from rinf_cli.commands.sheet_download import SheetFile, save_sheet
from rinf_cli.commands.undertakings.routes import AvoidIncompatible, End, RouteOptions, Start
from rinf_cli.commands.undertakings.vehicle_option import Vehicle, load_vehicle
from rinf_cli.services import DEFAULT_URL

requests = App(help="The requests for data that you made, or that are made of you.", no_args_is_help=True)

_Json = dict[str, Any]
_Id = Annotated[UUID, typer.Argument(metavar="ID", help="The request's id.")]


def ask(
    start: Start,
    end: End,
    vehicle: Vehicle,
    avoid_incompatible: AvoidIncompatible = False,
    *,
    routing: RouteOptions,
    api: ApiOptions,
) -> None:
    """Ask each manager for the values that `rinf check` with the same options lacks."""
    with connect(api.url, api.token) as register:
        body = {"from": start, "to": end, **asdict(routing), "avoid_incompatible": avoid_incompatible}
        answer = register.send("POST", "/data-requests", **body, vehicle=load_vehicle(register, vehicle))
    if api.as_json or not answer["items"]:
        show(answer, api.as_json, "The check lacks no manager's value. Nothing was asked.")
        return
    for each in answer["items"]:
        verb = "Asked" if each["id"] in answer["created"] else "Already asked"
        show(
            each,
            False,
            f"{verb} {each['dataset']}: {_progress(each)}, due by {each['due_on']}. Request {each['id']}",
        )


@requests.command("list")
def list_requests(
    dataset: Annotated[str | None, typer.Option(help="Only those to this dataset.")] = None,
    status: Annotated[str | None, typer.Option(help="open, closed or withdrawn.")] = None,
    *,
    api: ApiOptions,
) -> None:
    """List them, the open ones first."""
    with connect(api.url, api.token) as register:
        found = register.list_all("/data-requests", dataset=dataset, status=status)
    rows = (
        found
        if api.as_json
        else [each | {"status": _status(each), "values": _progress(each)} for each in found]
    )
    show_table(rows, api.as_json, "id", "dataset", "company", "route", "status", "due_on", "values")


@requests.command("show")
def show_request(id: _Id, *, api: ApiOptions) -> None:
    """Show a request with each value that it asks for."""
    with connect(api.url, api.token) as register:
        found, values = register.get(f"/data-requests/{id}"), register.list_all(f"/data-requests/{id}/values")
    day = f" on {found['on']}" if found["on"] else ""
    heading = f"{found['company']} asks {found['dataset']} for {found['route']}{day}, by {found['due_on']}"
    show(found | {"items": values}, api.as_json, f"{heading}: {_status(found)}, {_progress(found)}.")
    if not api.as_json:
        if found["check"]:
            typer.echo(f"The verdict at its last review: {found['check']['verdict']}.")
        show_table(values, False, "status", "place", "part", "parameter", "name", "note")


@requests.command()
def sheet(id: _Id, output: SheetFile, url: Url = DEFAULT_URL, token: Token = None) -> None:
    """Save the open values as a sheet, to fill in and send with `rinf update`."""
    save_sheet(url, token, f"/data-requests/{id}/sheet", {}, output)
    typer.echo(
        terminal.sanitise(f"Wrote {output}. Fill in the column 'value', then send it with `rinf update`.")
    )


@requests.command()
def withdraw(id: _Id, *, api: ApiOptions) -> None:
    """Withdraw a request that you made."""
    with connect(api.url, api.token) as register:
        register.send("DELETE", f"/data-requests/{id}")
        show(register.get(f"/data-requests/{id}"), api.as_json, f"Withdrew the request {id}.")


@requests.command()
def ranking(
    dataset: DatasetName,
    by: Annotated[str, typer.Option(help="parameter or place.")] = "parameter",
    *,
    api: ApiOptions,
) -> None:
    """Show which of your missing values are asked for most."""
    with connect(api.url, api.token) as register:
        found = register.list_all(dataset_path(dataset, "requested-values"), by=by)
    first = "element" if by == "place" else "parameter"
    show_table(found, api.as_json, first, "name", "companies", "requests", "values", "due_on")


def _status(request: _Json) -> str:
    return "overdue" if request["overdue"] else str(request["status"])


def _progress(request: _Json) -> str:
    return "{open:,} of {asked:,} values open".format(**request["values"])
