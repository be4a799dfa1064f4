"""`rinf watched`."""

import json
from typing import Annotated
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect
from rinf_cli.commands.options import ApiOptions, App

watched = App(help="Your organisation's watched routes, and their alerts.", no_args_is_help=True)

_Verdicts = Annotated[
    list[str] | None,
    typer.Option(
        "--verdict", help="Keep to this verdict, such as incompatible or no-route. May be repeated."
    ),
]
_Group = Annotated[UUID | None, typer.Option(help="The routes of this fleet check or sealed decision.")]
_Limit = Annotated[int, typer.Option(min=1, max=10_000, help="Show at most this many.")]


@watched.command("list")
def list_routes(
    verdicts: _Verdicts = None,
    group: _Group = None,
    alert: Annotated[UUID | None, typer.Option(help="The routes that this alert tells of.")] = None,
    limit: _Limit = 100,
    *,
    api: ApiOptions,
) -> None:
    """List the watched routes with their verdicts, newest first. Those of an alert come worst first."""
    if alert and group:
        terminal.fail("Give --alert or --group, not both.", code=2)
    given = {
        "verdict": verdicts,
        "group": group and str(group),
        "alert": alert and str(alert),
        "limit": limit,
    }
    with connect(api.url, api.token) as client:
        path = "/route-verdicts" if alert else "/saved-routes"
        page = client.get(path, **{name: value for name, value in given.items() if value})
    if api.as_json:
        typer.echo(json.dumps(page["items"], indent=2))
        return
    for item in page["items"]:
        was = f" (from {item['day']}; was {item['previous_verdict']})" if alert else ""
        id = item["saved_route" if alert else "id"]
        typer.echo(f"{id}  {item['verdict']:12}  {terminal.sanitise(item['name'])}{was}")
    typer.echo(f"{len(page['items']):,} of {page['total']:,} routes.", err=True)


@watched.command("alerts")
def list_alerts(verdicts: _Verdicts = None, limit: _Limit = 20, *, api: ApiOptions) -> None:
    """Show the alerts on watched routes, newest first. `rinf watch` waits for new ones."""
    from rinf_cli.commands.alerts.stream import print_alert

    with connect(api.url, api.token) as client:
        page = client.get("/alerts", kind="route_verdict", verdict=verdicts or [], limit=limit)
    if api.as_json:
        typer.echo(json.dumps(page["items"], indent=2))
        return
    for alert in page["items"]:
        print_alert(alert)
    typer.echo(f"{len(page['items']):,} of {page['total']:,} alerts.", err=True)


@watched.command()
def stop(
    route: Annotated[UUID | None, typer.Argument(help="The route's id.")] = None,
    group: _Group = None,
    *,
    api: ApiOptions,
) -> None:
    """Stop watching a route, or a group of them."""
    if bool(route) == bool(group):
        terminal.fail("Give a route's id or --group.", code=2)
    with connect(api.url, api.token) as client:
        if route:
            client.request("DELETE", f"/saved-routes/{route}")
            result = {"deleted": 1}
        else:
            result = client.request("DELETE", "/saved-routes", params={"group": str(group)}).json()
    typer.echo(json.dumps(result) if api.as_json else f"Routes no longer watched: {result['deleted']:,}.")
