"""`rinf element`."""

import json
from collections.abc import Iterable
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.client import Json
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions

_SHOWN_CHANGES = 20


def element(
    kind: Annotated[str, typer.Argument(help="Such as linear-element, net-relation or switch.")],
    id: Annotated[str, typer.Argument(help="The ID, or the last segment of an IRI.")],
    *,
    dataset: Annotated[str | None, typer.Option(help="Keep to this dataset.")] = None,
    on: Annotated[str | None, typer.Option(help="The day on which the data applies.")] = None,
    known_at: Annotated[str | None, typer.Option(help="Answer as the register did at this time.")] = None,
    history: Annotated[
        bool, typer.Option("--history", help="Show its changes instead, newest first.")
    ] = False,
    api: ApiOptions,
) -> None:
    """Show one element of the track-level network, with its relations and what lies on it."""
    query = {"kind": kind.lower().replace("-", "_"), "id": id, "dataset": dataset, "known_at": known_at}
    query |= {"limit": str(_SHOWN_CHANGES)} if history else {"on": on}
    with connect(api.url, api.token) as client:
        path = "/topology/timeline" if history else "/topology/lookup"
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
            _print_detail(detail)


def _print_detail(detail: Json) -> None:
    days = "".join(
        f", {word} {detail[f'valid_{word}']}" for word in ("from", "until") if detail[f"valid_{word}"]
    )
    statements = (
        each for name in ("fields", "references", "parameters", "properties") for each in detail[name]
    )
    _print_list(
        f"{detail['kind'].replace('_', ' ').capitalize()} {detail['name']} in {detail['dataset']}{days}",
        (f"{each['name'] or each['id']}: {each['in_words'] or each['value']}" for each in statements),
    )
    for title, page in (("Net relations", detail["relations"]), ("On it", detail["lying_on"])):
        if page["items"]:
            _print_list(title, map(_hit, page["items"]))
            _print_rest(page)


def _hit(hit: Json) -> str:
    holder = hit["point"] or (hit["line"] and f"{hit['start']} to {hit['end']}")
    place = f" of {holder}" if holder and hit["kind"] not in ("operational_point", "section") else ""
    return f"{hit['kind'].replace('_', ' ')} {hit['name']}{place}: {hit['in_words']}"


def _print_list(title: str, lines: Iterable[str]) -> None:
    typer.secho(terminal.sanitise(title), bold=True)
    for line in lines:
        typer.echo(f"  {terminal.sanitise(line)}")


def _print_rest(page: Json) -> None:
    if rest := page["total"] - len(page["items"]):
        typer.echo(f"  And {rest:,} more.")
