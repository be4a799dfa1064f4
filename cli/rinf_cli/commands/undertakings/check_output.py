"""Prints the result of a route check: what to do, and then the rows behind it."""

from collections.abc import Mapping, Sequence
from typing import Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.undertakings.assessments import print_assessment

_SHOWN_STRETCHES = 3
_OPEN_TITLES = {
    "vehicle": "Open: complete your vehicle",
    "manager": "Open: ask the manager",
    "manual": "Open: check by hand",
}

_Json = Mapping[str, Any]


def print_check(result: _Json) -> None:
    if result["runnable_route_found"] is False:
        typer.echo("Every route has an incompatible track. This is the plain route.")
    terminal.print_counts(result["counts"])
    _print_next_steps(result["next_steps"])
    for outcome in ("incompatible", "restricted", "unknown"):
        for row in (row for row in result["rows"] if row["outcome"] == outcome):
            _print_row(row)
    presumed = [
        f"Row {row['number']}, {row['name']}: {each['reason']}"
        for row in result["rows"]
        for each in row["stretches"]
        if each["presumption"]
    ]
    _print_group("Presumed, by the manager's declaration", list(dict.fromkeys(presumed)))


def assessment_ids(result: _Json) -> list[str]:
    stretches = (stretch for row in result["rows"] for stretch in row["stretches"])
    return list(dict.fromkeys(id for stretch in stretches for id in stretch["assessments"]))


def print_assessed(result: _Json, assessments: Sequence[dict[str, Any]]) -> None:
    if assessments:
        typer.secho("\nYour own assessments, on which this verdict rests", bold=True)
    for each in assessments:
        print_assessment(each)
        typer.echo(
            f"  The register alone finds this row {result['rows'][each['row'] - 1]['register_outcome']}."
        )


def _print_next_steps(steps: _Json) -> None:
    for remark in steps["remarks"]:
        typer.secho(terminal.sanitise(remark), fg=typer.colors.YELLOW)
    for title, key in (
        ("What blocks the train", "blocking"),
        ("Conditions to give the driver", "conditions"),
    ):
        # A driver needs every place, so none is left out.
        lines = [
            f"{each['name']}: {each['text']} ({'; '.join(map(_where, each['extents']))})"
            for each in steps[key]
        ]
        _print_group(title, lines)
    for kind, title in _OPEN_TITLES.items():
        _print_group(title, [_open_row(row) for row in steps["open"][kind]])


def _open_row(row: _Json) -> str:
    names = [f"{name} ({number})" for number, name in row["parameter_names"].items()]
    missing = "; ".join(names or row["missing"]) or "The track-level network does not describe the whole way."
    return f"Row {row['row']}, {row['name']}: {missing}"


def _print_group(title: str, lines: Sequence[str]) -> None:
    if lines:
        typer.secho(f"\n{title}", bold=True)
    for line in lines:
        typer.echo(terminal.sanitise(f"  {line}"))


def _print_row(row: _Json) -> None:
    typer.secho(f"\n{row['outcome']}: {row['name']}", bold=True)
    stretches = [each for each in row["stretches"] if each["outcome"] == row["outcome"]]
    for each in stretches[:_SHOWN_STRETCHES]:
        typer.echo(terminal.sanitise(f"  {_where(each)}: {each['reason']}"))
        typer.echo(terminal.sanitise(f"    Track: {each['track_value']}. Vehicle: {each['vehicle_value']}."))
    if len(stretches) > _SHOWN_STRETCHES:
        typer.echo(f"  {len(stretches) - _SHOWN_STRETCHES:,} more stretches. --json lists them all.")


def _where(extent: _Json) -> str:
    if extent["from_id"] == extent["to_id"]:
        return f"km {extent['from_km']:.1f}, in {extent['from_name']}"
    inside = "in the points from " * (extent["where"] == "points")
    return f"km {extent['from_km']:.1f} to {extent['to_km']:.1f}, {inside}{extent['from_name']} to {extent['to_name']}"
