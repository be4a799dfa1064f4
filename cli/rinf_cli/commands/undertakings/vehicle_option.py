"""The `--vehicle` of `rinf check` and `rinf seal check`."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rinf_cli import terminal

if TYPE_CHECKING:
    from rinf_cli.client import Client

_MAX_MIB = 4

Vehicle = Annotated[str, typer.Option(help="A JSON or ERATV XML file, an example's name, or a saved id.")]


def load_vehicle(register: "Client", vehicle: str) -> object:
    """Turn the option into a request's `vehicle`: a name or id as it is, or a file's content."""
    if not (os.path.lexists(vehicle) or os.sep in vehicle or vehicle.lower().endswith((".json", ".xml"))):
        return vehicle
    content = _read(vehicle)
    if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return _convert_eratv(register, content)
    try:
        given = json.loads(content)
        json.dumps(given, allow_nan=False)
    except (ValueError, RecursionError) as error:
        terminal.fail(f"{vehicle} is not valid JSON ({error}). Give a vehicle as JSON or ERATV XML.", code=2)
    return given


def _read(name: str) -> bytes:
    max_bytes = _MAX_MIB * 1024 * 1024
    try:
        with Path(name).open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        terminal.fail(f"{name} cannot be read: {error.strerror}.", code=2)
    if len(content) > max_bytes:
        terminal.fail(f"{name} is over {_MAX_MIB} MiB. Give a file of one vehicle or train.", code=2)
    return content


def _convert_eratv(register: "Client", export: bytes) -> object:
    result = register.request("POST", "/vehicles/conversion", content=export).json()
    interpreted, unmapped = (len(result["import_report"][kind]) for kind in ("interpreted", "unmapped"))
    if interpreted or unmapped:
        typer.echo(
            f"ERATV values interpreted: {interpreted}; not taken over: {unmapped}. "
            "`rinf vehicles import --dry-run FILE` lists them.",
            err=True,
        )
    return result["vehicle"]
