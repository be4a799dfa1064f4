"""`rinf search`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import open_client
from rinf_cli.commands.options import ApiOptions

_PART = ("dataset", "point", "point_name", "line", "start_name", "end_name", "holder_id", "id")
_SHOWN = {
    "operational-points": ("dataset", "id", "name", "primary_location_code", "latitude", "longitude"),
    "sections": ("dataset", "line", "start", "start_name", "end", "end_name", "length_km"),
    **dict.fromkeys(("tracks", "platforms", "sidings", "tunnels"), _PART),
}
_Several = list[str] | None


def search(
    words: Annotated[_Several, typer.Argument(help="A name, an ID or a primary location code.")] = None,
    collection: Annotated[
        str, typer.Option("--in", help=f"One of {', '.join(_SHOWN)}.")
    ] = "operational-points",
    where: Annotated[_Several, typer.Option(help="Such as 'IPP_MaxSpeed>=160'. May be repeated.")] = None,
    dataset: Annotated[_Several, typer.Option(help="Keep to this dataset. May be repeated.")] = None,
    country: Annotated[_Several, typer.Option(help="Keep to this country. May be repeated.")] = None,
    manager: Annotated[_Several, typer.Option(help="Keep to this manager's code. May be repeated.")] = None,
    line: Annotated[str | None, typer.Option(help="Keep to this line.")] = None,
    km_from: Annotated[float | None, typer.Option(help="On the line, from this kilometre.")] = None,
    km_to: Annotated[float | None, typer.Option(help="On the line, up to this kilometre.")] = None,
    bbox: Annotated[str | None, typer.Option(help="West,south,east,north in degrees.")] = None,
    on: Annotated[str | None, typer.Option(help="The day on which the data applies.")] = None,
    known_at: Annotated[str | None, typer.Option(help="Answer as the register did at this time.")] = None,
    column: Annotated[_Several, typer.Option(help="Show this parameter. May be repeated.")] = None,
    facet: Annotated[
        _Several, typer.Option(help="Count by this field or parameter. May be repeated.")
    ] = None,
    sort: Annotated[str | None, typer.Option(help="id, name, kilometre or a parameter; -X reverses.")] = None,
    limit: Annotated[int, typer.Option(help="How many matches to print.")] = 20,
    output: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save every match: .csv, .xlsx, .json or .geojson.")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Find operational points, sections, tracks, platforms, sidings or tunnels."""
    collection = "operational-points" if collection == "points" else collection
    if collection not in _SHOWN:
        terminal.fail(f"{collection!r} cannot be searched. Give --in one of {', '.join(_SHOWN)}.", code=2)
    format = output.suffix.lower().lstrip(".") if output else None
    if format not in (None, "csv", "xlsx", "json", "geojson"):
        terminal.fail(f"{output} names no format. End it in .csv, .xlsx, .json or .geojson.", code=2)
    query = {
        "q": " ".join(words or []),
        "where": where,
        "dataset": dataset,
        "country": country,
        "manager": manager,
        "line": line,
        "km_from": km_from,
        "km_to": km_to,
        "bbox": bbox,
        "on": on,
        "known_at": known_at,
        "column": column,
        "facet": facet,
        "sort": sort,
        "limit": limit,
        "format": format,
    }
    try:
        with open_client(api.url, api.token) as client:
            answer = client.request(
                "GET", f"/{collection}", params={k: v for k, v in query.items() if v is not None}
            )
        if output:
            output.write_bytes(answer.content)
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}). Choose another --output.")
    if output:
        typer.echo(f"Wrote {output}. {answer.headers.get('Rinf-Other-Days', '')}".strip())
    elif api.as_json:
        typer.echo(json.dumps(answer.json(), indent=2))
    else:
        _print_results(answer.json(), _SHOWN[collection])


def _print_results(results: dict[str, Any], fields: tuple[str, ...]) -> None:
    if not results["items"]:
        typer.echo(results["other_days"]["message"] if results["other_days"] else "Nothing matches.")
        return
    if results["approximate"]:
        typer.echo("Nothing matches as typed. These are near it:")
    rows = [{name: item[name] for name in fields} | item["values"] for item in results["items"]]
    columns = [[name, *(_text(row[name]) for row in rows)] for name in rows[0]]
    padded = [[cell.ljust(max(map(len, cells))) for cell in cells] for cells in columns if any(cells[1:])]
    for cells in zip(*padded, strict=True):
        typer.echo("  ".join(cells).rstrip())
    more = " Raise --limit, or save them all with --output." if results["next"] else ""
    typer.echo(f"{len(rows):,} of {results['total']:,}.{more}")
    for name, counts in results["facets"].items():
        typer.echo(terminal.plain(f"{name}: " + ", ".join(f"{c['label']} ({c['count']:,})" for c in counts)))


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else terminal.plain(value)
