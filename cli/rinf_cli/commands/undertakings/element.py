"""`rinf element`."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.undertakings.element_values import validity_of, value_lines

if TYPE_CHECKING:
    from rinf_cli.client import Json

_SHOWN_CHANGES = 20


def element(
    kind: Annotated[str, typer.Argument(help="point, section, or one such as linear-element or switch.")],
    id: Annotated[str, typer.Argument(help="The ID, the last segment of an IRI, or a section's line.")],
    start: Annotated[str | None, typer.Argument(help="A section's start.")] = None,
    end: Annotated[str | None, typer.Argument(help="A section's end.")] = None,
    *,
    dataset: Annotated[str | None, typer.Option(help="Keep to this dataset.")] = None,
    on: Annotated[str | None, typer.Option(help="The day on which the data applies.")] = None,
    known_at: Annotated[str | None, typer.Option(help="Answer as the register did at this time.")] = None,
    history: Annotated[
        bool, typer.Option("--history", help="Show its changes instead, newest first.")
    ] = False,
    api: ApiOptions,
) -> None:
    """Show a point, a section or an element of the track-level network, with the values announced for it."""
    kind = kind.lower().replace("-", "_")
    kind = "operational_point" if kind == "point" else kind
    if (start is not None, end is not None) != (kind == "section",) * 2:
        terminal.fail(
            "A section is named by its line, start and end, and any other element by one ID.", code=2
        )
    path, query = _request(kind, id, start, end, history=history)
    query |= {"dataset": dataset, "known_at": known_at}
    query |= {"limit": str(_SHOWN_CHANGES)} if history else {"on": on}
    with connect(api.url, api.token) as client:
        page = client.request("GET", path, params={k: v for k, v in query.items() if v is not None}).json()
    if api.as_json:
        typer.echo(json.dumps(page, indent=2))
    elif history:
        for entry in page["items"]:
            heading = f"{entry['dataset']} version {entry['version']}, {entry['published_at'][:10]}"
            _print_list(heading, [each["in_words"] for each in entry["differences"]])
        _print_rest(page)
    else:
        for detail in page["items"]:
            _print_detail(kind, detail)


def _request(
    kind: str, id: str, start: str | None, end: str | None, *, history: bool
) -> tuple[str, dict[str, str | None]]:
    if kind == "operational_point":
        return f"/operational-points/{quote(id, safe='')}{'/timeline' if history else ''}", {}
    answer = "timeline" if history else "lookup"
    if kind == "section":
        return f"/sections/{answer}", {"line": id, "start": start, "end": end}
    return f"/topology/{answer}", {"kind": kind, "id": id}


def _print_detail(kind: str, detail: "Json") -> None:
    is_section = kind == "section"
    name = f"{detail['start']} to {detail['end']} of line {detail['line']}" if is_section else detail["name"]
    heading = f"{kind.replace('_', ' ').capitalize()} {name} in {detail['dataset']}{validity_of(detail)}"
    _print_list(heading, value_lines(detail))
    if announced := detail.get("announced"):
        _print_list("Announced", (each["in_words"] for each in announced))
    if "relations" not in detail:
        return
    for title, page in (("Net relations", detail["relations"]), ("On it", detail["lying_on"])):
        if page["items"]:
            _print_list(title, map(_hit, page["items"]))
            _print_rest(page)


def _hit(hit: "Json") -> str:
    holder = hit["point"] or (hit["line"] and f"{hit['start']} to {hit['end']}")
    place = f" of {holder}" if holder and hit["kind"] not in ("operational_point", "section") else ""
    return f"{hit['kind'].replace('_', ' ')} {hit['name']}{place}: {hit['in_words']}"


def _print_list(title: str, lines: Iterable[str]) -> None:
    typer.secho(terminal.sanitise(title), bold=True)
    for line in lines:
        typer.echo(f"  {terminal.sanitise(line)}")


def _print_rest(page: "Json") -> None:
    if rest := page["total"] - len(page["items"]):
        typer.echo(f"  And {rest:,} more.")
