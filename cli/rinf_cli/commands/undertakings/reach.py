"""`rinf reach`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.undertakings.routes import KnownAt, On
from rinf_cli.commands.undertakings.vehicle_option import Vehicle, load_vehicle

_FORMATS = ("csv", "xlsx", "geojson")
_MAX_CAUSES = 8
_CLOSED_BY = {"vehicle": "you: complete the vehicle", "manager": "the manager", "manual": "you: assess it"}


def reach(
    vehicle: Vehicle,
    depot: Annotated[
        str | None, typer.Option(help="A station's name or a point's ID, to find what is reachable from it.")
    ] = None,
    datasets: Annotated[str | None, typer.Option(help="Keep to these datasets, such as CZ,SK.")] = None,
    on: On = None,
    known_at: KnownAt = None,
    output: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save every section: .csv, .xlsx or .geojson.")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Find where a vehicle or a train may run, and what one more system would open."""
    from rinf_cli.commands.progress import post_with_progress

    format = output.suffix.lower().lstrip(".") if output else None
    if output and format not in _FORMATS:
        terminal.fail(f"{output} names no format. End it in .csv, .xlsx or .geojson.", code=2)
    with connect(api.url, api.token) as register:
        body = {"vehicle": load_vehicle(register, vehicle), "depot": depot, "datasets": datasets}
        body |= {"on": on, "known_at": known_at}
        result = post_with_progress(register, "/area-checks", body, "Checking")
        if output:
            file = register.request("POST", "/area-checks", params={"format": format}, json=body).content
    total = sum(result["length_km"].values())
    show(result, api.as_json, f"{total:,.1f} km in {', '.join(result['dataset_versions'])} on {result['on']}")
    if not api.as_json:
        _print_figures(result, total)
    if output:
        terminal.write_output(output, file)
        typer.echo(terminal.sanitise(f"Wrote {output}."), err=True)


def _print_figures(result: Mapping[str, Any], total: float) -> None:
    for verdict, km in result["length_km"].items():
        typer.echo(f"  {verdict:<12} {_km(km)} km {km / (total or 1):6.1%}")
    for remark in result["remarks"]:
        typer.secho(terminal.sanitise(remark), fg=typer.colors.YELLOW)
    for outcome in ("incompatible", "unknown", "restricted"):
        _print_causes(outcome, [each for each in result["causes"] if each["outcome"] == outcome])
    if found := result["reach"]:
        typer.echo(f"\nReachable from {terminal.sanitise(found['depot']['name'] or found['depot']['id'])}:")
        for key, words in (("not_incompatible", "incompatible"), ("established", "incompatible or unknown")):
            typer.echo(
                f"  {_km(found[key]['length_km'])} km and {_points(found[key]['points'])} on nothing {words}"
            )
    _print_systems(result["systems"])


def _print_causes(outcome: str, causes: list[Mapping[str, Any]]) -> None:
    if not causes:
        return
    typer.echo(f"\nWhy {outcome}:")
    rows = [
        {"row": each["row"], "check": each["name"], "km": _km(each["length_km"])}
        | {"km_by_this_alone": _km(each["sole_length_km"])}
        | ({"open_to": [_CLOSED_BY[kind] for kind in each["open_to"]]} if outcome == "unknown" else {})
        for each in causes[:_MAX_CAUSES]
    ]
    show_table(rows, False, *rows[0])
    if more := len(causes[_MAX_CAUSES:]):
        typer.echo(f"And {more:,} more. --json lists them all.")


def _print_systems(systems: list[Mapping[str, Any]]) -> None:
    rows = [
        {"system": each["name"], "km_opened": _km(each["opened_km"])}
        | ({"km_more_reachable": _km(more["length_km"]), "more_points": more["points"]} if more else {})
        for each in systems
        for more in [each["more_reachable"]]
        if each["opened_km"] or (more and more["points"])
    ]
    if rows:
        typer.echo("\nWith one more system:")
        show_table(rows, False, *rows[0])
        typer.echo(
            "Opened means no longer incompatible. Whether it is compatible depends on the new equipment."
        )
    elif systems:
        typer.echo("\nNo single further system would open a section.")


def _km(length: float) -> str:
    return f"{length:9,.1f}"


def _points(count: int) -> str:
    return "1 point" if count == 1 else f"{count:,} points"
