"""`rinf fleet`."""

import json
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.undertakings.vehicle_option import load_vehicle

if TYPE_CHECKING:
    from rinf_cli.client import Client, Json

_EXIT_BAD_ROWS = 4
_MAX_MIB = 4
_MAX_WORDY_VEHICLES = 5
_MAX_NAME = 44
_LOOKS = {
    "compatible": ("+", typer.colors.GREEN),
    "restricted": ("!", typer.colors.YELLOW),
    "unknown": ("?", None),
    "incompatible": ("x", typer.colors.RED),
    "no-route": ("-", None),
}

_Files = Annotated[
    list[Path] | None,
    typer.Argument(
        exists=True,
        dir_okay=False,
        metavar="FILE...",
        help="Sheets of vehicles and of routes (CSV or workbooks), and vehicles as ERATV XML or JSON.",
    ),
]


def fleet(
    files: _Files = None,
    vehicle: Annotated[
        list[str] | None, typer.Option(help="A further vehicle: an example's name, a saved id or a file.")
    ] = None,
    on: Annotated[str | None, typer.Option(help="The day, such as 2026-03-01.", show_default="today")] = None,
    avoid_incompatible: Annotated[
        bool, typer.Option("--avoid-incompatible", help="Find the best route that each vehicle can run.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Write the matrix to this XLSX file.")
    ] = None,
    why: Annotated[bool, typer.Option("--why", help="Give the reason of each verdict.")] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Save the vehicles, and watch every cell.")] = False,
    template: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Only write a workbook to fill in, to this XLSX file.")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Check every vehicle on every route of your sheets. Exits with 4 if a row is bad; the others are checked."""
    from rinf_cli.commands.progress import post_with_progress

    _require_new_workbook(output, files or [])
    with connect(api.url, api.token) as register:
        if template:
            _require_new_workbook(template, [template] if template.exists() else [])
            _write(template, register.request("GET", "/fleet-checks/template").content)
            return
        read = _read_all(register, files or [], vehicle or [])
        _report(read["warnings"], typer.colors.YELLOW)
        if lacking := [kind for kind in ("vehicles", "routes") if not read[kind]]:
            _report(read["problems"], typer.colors.RED)
            terminal.fail(
                f"There are no {' and no '.join(lacking)} to check. "
                "`rinf fleet --template FILE.xlsx` writes sheets to fill in.",
                code=2,
            )
        body = {"vehicles": read["vehicles"], "routes": read["routes"], "on": on}
        path = "/watched-fleets" if watch else "/fleet-checks"
        check = post_with_progress(
            register, path, body | {"avoid_incompatible": avoid_incompatible}, "Checking"
        )
        check["problems"][:0] = read["problems"]
        if api.as_json:
            typer.echo(json.dumps(check, indent=2))
        else:
            _print_check(check, why)
        _report(check["problems"], typer.colors.RED)
        if output:
            noted = check | {"problems": check["problems"] + read["warnings"]}
            _write(output, register.request("POST", "/fleet-checks/workbook", json=noted).content)
    if check["problems"]:
        raise typer.Exit(_EXIT_BAD_ROWS)


def _require_new_workbook(path: Path | None, inputs: list[Path]) -> None:
    if path and path.suffix.lower() != ".xlsx":
        terminal.fail(f"{path} would be a workbook. Give a name that ends in .xlsx.", code=2)
    if path and path.exists() and any(map(path.samefile, inputs)):
        terminal.fail(f"{path} would be overwritten. Give another name.", code=2)


def _read_all(register: "Client", files: list[Path], vehicles: list[str]) -> dict[str, list["Json"]]:
    from rinf_cli.client import RegisterError

    read: dict[str, list[Json]] = defaultdict(list)
    everything: list[Path | str] = [*files, *vehicles]
    for given in everything:
        source = terminal.sanitise(Path(given).name or given)[:200].strip() or "--vehicle"
        try:
            if isinstance(given, Path) and given.suffix.lower() not in (".xml", ".json"):
                sheets = register.request(
                    "POST", "/fleet-checks/sheets", params={"file": source}, content=_content(given)
                )
                for kind, items in sheets.json().items():
                    read[kind] += items
            else:
                read["vehicles"].append({"source": source, "vehicle": load_vehicle(register, str(given))})
        except typer.Exit:  # Its cause has been printed.
            read["problems"].append({"source": source, "detail": "It cannot be read, and was left out."})
        except RegisterError as error:
            if error.status not in (413, 422):
                raise
            read["problems"].append({"source": source, "detail": str(error).removeprefix(f"{source}: ")})
    return read


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MAX_MIB * 1024 * 1024 + 1)  # Enough for the register to refuse it.
    except OSError as error:
        terminal.fail(f"{path} cannot be read: {error.strerror}.", code=2)


def _write(path: Path, content: bytes) -> None:
    terminal.write_output(path, content)
    typer.echo(terminal.sanitise(f"Wrote {path}."), err=True)


def _report(problems: list["Json"], colour: str) -> None:
    for each in problems:
        typer.secho(terminal.sanitise(f"{each['source']}: {each['detail']}"), err=True, fg=colour)


def _print_check(check: "Json", with_reasons: bool) -> None:
    vehicles, routes = check["vehicles"], check["routes"]
    for number, each in enumerate(vehicles, 1):
        typer.echo(
            terminal.sanitise(" ".join([f"{number:3}  {each['name']}", *(f"({x})" for x in each["remarks"])]))
        )
    cells: dict[int, dict[int, Any]] = defaultdict(dict)
    for cell in check["cells"]:
        cells[cell["route"]][cell["vehicle"]] = cell
    is_wordy = len(vehicles) <= _MAX_WORDY_VEHICLES
    width = len("incompatible") if is_wordy else len(str(len(vehicles)))
    names = [terminal.sanitise(route["name"])[:_MAX_NAME] for route in routes]
    margin = max(map(len, names))
    numbers = (str(number).ljust(width) for number in range(1, len(vehicles) + 1))
    typer.echo(f"\n{' ' * margin}  {' '.join(numbers)}".rstrip())
    for index, name in enumerate(names):
        marks = (_mark(cells[index].get(number), width, is_wordy) for number in range(len(vehicles)))
        typer.echo(f"{name.ljust(margin)}  {' '.join(marks)}".rstrip())
        for number, cell in cells[index].items() if with_reasons else ():
            typer.echo(terminal.sanitise(f"    {number + 1}: {cell['verdict']}. {cell['why']}"))
    counts = (
        f"{count:,} {verdict}" + ("" if is_wordy else f" ({_LOOKS[verdict][0]})")
        for verdict, count in check["counts"].items()
    )
    typer.echo(f"\nOn {check['on']}: {', '.join(counts)}.")
    if check["group"]:
        watched = {cell["saved_route"] for cell in check["cells"]} - {None}
        typer.echo(
            f"Watching {len(watched):,} route{'s' * (len(watched) != 1)}, as the group {check['group']}."
        )


def _mark(cell: "Json | None", width: int, is_wordy: bool) -> str:
    if cell is None:
        return " " * width
    sign, colour = _LOOKS[cell["verdict"]]
    return typer.style((cell["verdict"] if is_wordy else sign).ljust(width), fg=colour)
