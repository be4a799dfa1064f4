"""`rinf search`."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions

_PART_COLUMNS = ("dataset", "point", "point_name", "line", "start_name", "end_name", "holder_id", "id")
_COLUMNS = {
    "operational-points": ("dataset", "id", "name", "primary_location_code", "latitude", "longitude"),
    "sections": ("dataset", "line", "start", "start_name", "end", "end_name", "length_km"),
    **dict.fromkeys(("tracks", "platforms", "sidings", "tunnels"), _PART_COLUMNS),
}
_TOPOLOGY_KINDS = {
    "topology": None,
    "switches": "switch",
    **{
        f"{kind}s".replace("_", "-"): kind
        for kind in (
            *("linear_element", "net_relation", "positioning_system", "kilometre_post", "level_crossing"),
            *("bridge", "signal", "radio_block_centre", "special_area", "other_element"),
        )
    },
}
_COLUMNS |= dict.fromkeys(
    _TOPOLOGY_KINDS, ("dataset", "kind", "short_id", "name", "point", "start", "end", "in_words")
)
_TOPOLOGY_OPTIONS = ("q", "dataset", "bbox", "on", "known_at", "linear_element", "limit")
_Repeated = list[str] | None


@dataclass(frozen=True)
class SearchOptions:
    where: Annotated[_Repeated, typer.Option(help="Such as 'IPP_MaxSpeed>=160'. May be repeated.")] = None
    dataset: Annotated[_Repeated, typer.Option(help="Keep to this dataset. May be repeated.")] = None
    country: Annotated[_Repeated, typer.Option(help="Keep to this country. May be repeated.")] = None
    manager: Annotated[_Repeated, typer.Option(help="Keep to this manager's code. May be repeated.")] = None
    line: Annotated[str | None, typer.Option(help="Keep to this line.")] = None
    km_from: Annotated[float | None, typer.Option(help="On the line, from this kilometre.")] = None
    km_to: Annotated[float | None, typer.Option(help="On the line, up to this kilometre.")] = None
    bbox: Annotated[str | None, typer.Option(help="West,south,east,north in degrees.")] = None
    linear_element: Annotated[
        str | None,
        typer.Option(help="With --in topology or one of its kinds: keep to what lies on this element."),
    ] = None
    on: Annotated[str | None, typer.Option(help="The day on which the data applies.")] = None
    known_at: Annotated[str | None, typer.Option(help="Answer as the register did at this time.")] = None
    column: Annotated[_Repeated, typer.Option(help="Show this parameter. May be repeated.")] = None
    facet: Annotated[_Repeated, typer.Option(help="Count by this field or parameter. May be repeated.")] = (
        None
    )
    sort: Annotated[str | None, typer.Option(help="id, name, kilometre or a parameter; -X reverses.")] = None
    limit: Annotated[int, typer.Option(help="How many matches to print.")] = 20


def search(
    words: Annotated[_Repeated, typer.Argument(help="A name, an ID or a primary location code.")] = None,
    collection: Annotated[
        str, typer.Option("--in", help=f"One of {', '.join(_COLUMNS)}.")
    ] = "operational-points",
    *,
    terms: SearchOptions,
    output: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save every match: .csv, .xlsx, .json or .geojson.")
    ] = None,
    api: ApiOptions,
) -> None:
    """Find operational points, sections, tracks, platforms, sidings, tunnels or track-level elements."""
    collection = "operational-points" if collection == "points" else collection
    if collection not in _COLUMNS:
        terminal.fail(f"{collection!r} cannot be searched. Give --in one of {', '.join(_COLUMNS)}.", code=2)
    format = output.suffix.lower().lstrip(".") if output else None
    if format not in (None, "csv", "xlsx", "json", "geojson"):
        terminal.fail(f"{output} names no format. End it in .csv, .xlsx, .json or .geojson.", code=2)
    query = {"q": " ".join(words or []), **asdict(terms), "format": format}
    path = f"/{collection}"
    if collection in _TOPOLOGY_KINDS:
        path, query = "/topology", _topology_query(collection, query)
    elif terms.linear_element is not None:
        terminal.fail("--linear-element needs --in topology, or a kind such as --in signals.", code=2)
    try:
        with connect(api.url, api.token) as client:
            response = client.request("GET", path, params={k: v for k, v in query.items() if v is not None})
            results = {} if output else response.json()
        if output:
            output.write_bytes(response.content)
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}). Choose another --output.")
    if output:
        typer.echo(f"Wrote {output}. {response.headers.get('Rinf-Other-Days', '')}".strip())
    elif api.as_json:
        typer.echo(json.dumps(results, indent=2))
    else:
        _print_results(results, _COLUMNS[collection])


def _topology_query(collection: str, query: dict[str, Any]) -> dict[str, Any]:
    if query["format"]:
        terminal.fail(f"{collection} cannot be saved with --output. Use --json, or a GIS with /ogc.", code=2)
    for name, value in query.items():
        if value is not None and name not in _TOPOLOGY_OPTIONS:
            terminal.fail(f"--{name.replace('_', '-')} does not apply to {collection}.", code=2)
    return query | {"kind": _TOPOLOGY_KINDS[collection]}


def _print_results(results: dict[str, Any], fields: tuple[str, ...]) -> None:
    if not results["items"]:
        typer.echo(results["other_days"]["message"] if results["other_days"] else "Nothing matches.")
        return
    if results.get("approximate"):
        typer.echo("Nothing matches as typed. These are near it:")
    rows = [{name: item[name] for name in fields} | item.get("values", {}) for item in results["items"]]
    columns = [[name, *(_text(row[name]) for row in rows)] for name in rows[0]]
    padded = [[cell.ljust(max(map(len, cells))) for cell in cells] for cells in columns if any(cells[1:])]
    for cells in zip(*padded, strict=True):
        typer.echo("  ".join(cells).rstrip())
    advice = " Raise --limit, or save them all with --output." if "facets" in results else " Raise --limit."
    more = advice if results["next"] else ""
    typer.echo(f"{len(rows):,} of {results['total']:,}.{more}")
    for name, counts in results.get("facets", {}).items():
        typer.echo(
            terminal.sanitise(f"{name}: " + ", ".join(f"{c['label']} ({c['count']:,})" for c in counts))
        )


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else terminal.sanitise(value)
