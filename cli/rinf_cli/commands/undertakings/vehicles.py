"""`rinf vehicles`."""

import json
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated, Any
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions, App, InputFile
from rinf_cli.commands.undertakings.vehicle_output import describe_import, describe_vehicle

vehicles = App(help="Your organisation's vehicles and trains.", no_args_is_help=True)
_Id = Annotated[UUID, typer.Argument(help="The saved vehicle's id.")]


class _IfKnown(StrEnum):
    REUSE = "reuse"
    KEEP = "keep"
    UPDATE = "update"
    COPY = "copy"


@vehicles.command("import")
def import_vehicle(
    file: InputFile,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Convert it, and save nothing.")] = False,
    if_known: Annotated[
        _IfKnown,
        typer.Option(
            help="If it is already saved: reuse it if every value is the same and else save another, "
            "keep it as it is, update it but for its edits, or save a copy."
        ),
    ] = _IfKnown.REUSE,
    *,
    api: ApiOptions,
) -> None:
    """Save a vehicle from an ERATV XML export, or from JSON."""
    name = "".join(filter(str.isprintable, file.name)).strip()[:200] or "a file"
    options = {} if dry_run else {"if_known": if_known.value, "file": name}
    try:
        with connect(api.url, api.token) as client:
            path = "/vehicles/conversion" if dry_run else "/vehicles"
            result = client.request("POST", path, params=options, content=file.read_bytes()).json()
    except OSError as error:
        terminal.fail(f"{file} cannot be read ({error.strerror}).")
    _print(api, result, describe_import(result))


@vehicles.command("show")
def show_vehicle(id: _Id, api: ApiOptions) -> None:
    """Show each value of a saved vehicle and where it came from, with the report of its import."""
    with connect(api.url, api.token) as client:
        saved = client.get(f"/vehicles/{id}")
    _print(api, saved, describe_vehicle(saved))


@vehicles.command("edit")
def edit_vehicle(
    id: _Id,
    changes: Annotated[
        list[str],
        typer.Argument(
            metavar="FIELD=VALUE...",
            help="A value is JSON or plain text, and null removes it. A field is named as `show` names it.",
        ),
    ],
    *,
    api: ApiOptions,
) -> None:
    """Change some values of a saved vehicle."""
    if wrong := [change for change in changes if "=" not in change]:
        terminal.fail(f"{wrong[0]!r} gives no value. Write FIELD=VALUE, such as max_speed_kmh=120.", code=2)
    with connect(api.url, api.token) as client:
        vehicle = client.get(f"/vehicles/{id}")["vehicle"]
        groups = client.get("/vehicle-fields")["vehicle"]
        fields = {field["name"]: field for group in groups for field in group["fields"]}
        for change in changes:
            _apply(vehicle, fields, change)
        saved = client.request("PUT", f"/vehicles/{id}", json=vehicle).json()
    name = saved["vehicle"]["name"] or "The vehicle"
    _print(api, saved, [f"{name}: saved.", *(f"Warning: {each}" for each in saved["warnings"])])


def _apply(vehicle: dict[str, Any], fields: dict[str, Any], change: str) -> None:
    path, _, text = change.partition("=")
    supply, _, name = path.removeprefix("by_supply.").rpartition(".")
    if supply and not isinstance(vehicle["by_supply"], dict):
        vehicle["by_supply"] = {}
    if supply and not isinstance(vehicle["by_supply"].get(supply), dict):
        vehicle["by_supply"][supply] = {}
    (vehicle["by_supply"][supply] if supply else vehicle)[name] = _value(fields.get(name, {}), text)


def _value(field: dict[str, Any], text: str) -> object:
    """Read a value as its field needs it: a vehicle number stays a text, and one item makes a list."""
    try:
        value = json.loads(text)
        json.dumps(value, allow_nan=False)
    except (ValueError, RecursionError):
        value = text
    if field.get("type") == "text" and isinstance(value, int | float):
        value = text
    return [value] if field.get("shape") == "list" and not isinstance(value, list | None) else value


def _print(api: ApiOptions, answer: object, lines: Iterable[str]) -> None:
    for line in [json.dumps(answer, indent=2)] if api.as_json else map(terminal.sanitise, lines):
        typer.echo(line)


@vehicles.command("list")
def list_vehicles(api: ApiOptions) -> None:
    """List the saved vehicles and trains, and the examples. Without a token, the examples alone."""
    paths = ["vehicles", "trains", "vehicle-examples"] if api.token else ["vehicle-examples"]
    with connect(api.url, api.token) as client:
        items = [item for path in paths for item in client.get(f"/{path}", limit=10_000)["items"]]
    if api.as_json:
        typer.echo(json.dumps(items, indent=2))
        return
    for item in items:
        name = item.get("description") or (item.get("vehicle") or item["train"])["name"] or "(no name)"
        typer.echo(f"{item.get('id') or item['name']:36}  {terminal.sanitise(name)}")
