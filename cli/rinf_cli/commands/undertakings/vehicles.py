"""`rinf vehicles`."""

import json
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions, App, InputFile

vehicles = App(help="Your organisation's vehicles and trains.", no_args_is_help=True)


@vehicles.command("import")
def import_vehicle(
    file: InputFile,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Convert it, and save nothing.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """Save a vehicle from an ERATV XML export, or from JSON."""
    try:
        with connect(api.url, api.token) as client:
            path = "/vehicles/conversion" if dry_run else "/vehicles"
            result = client.request("POST", path, content=file.read_bytes()).json()
    except OSError as error:
        terminal.fail(f"{file} cannot be read ({error.strerror}).")
    for line in (
        [json.dumps(result, indent=2)] if api.as_json else map(terminal.sanitise, _describe_import(result))
    ):
        typer.echo(line)


def _describe_import(result: dict[str, Any]) -> list[str]:
    outcome = f"saved as {result['id']}" if "id" in result else "read, and not saved"
    lines = [f"{result['vehicle']['name'] or 'The vehicle'}: {outcome}."]
    if report := result["import_report"]:
        for kind in ("interpreted", "unmapped"):
            for each in report[kind]:
                lines.append(f"{kind} {each['eratv']}: {'; '.join(each['values'])[:100]}. {each['reason']}")
        lines.append(f"Not known: {', '.join(report['missing'])}.")
    return lines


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
