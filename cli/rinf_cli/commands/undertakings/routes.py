"""`rinf route` and `rinf check`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.undertakings.check_output import assessment_ids, print_assessed, print_check
from rinf_cli.commands.undertakings.vehicle_option import Vehicle, load_vehicle
from rinf_contracts.topology.readings import short_id

_EXIT_INCOMPATIBLE = 3

Start = Annotated[str, typer.Argument(metavar="FROM", help="A station's name, or a point's ID.")]
End = Annotated[str, typer.Argument(metavar="TO", help="A station's name, or a point's ID.")]
On = Annotated[str | None, typer.Option(help="The day, such as 2026-03-01.", show_default="today")]
KnownAt = Annotated[str | None, typer.Option(help="Answer as the register did at this time.")]
AvoidIncompatible = Annotated[
    bool, typer.Option("--avoid-incompatible", help="Find the best route that the train can run.")
]
Expected = Annotated[
    str | None,
    typer.Option(
        metavar="FINGERPRINT",
        help="As `rinf check` or `rinf route` printed it. If the answer has changed since, say how, and stop.",
    ),
]


@dataclass(frozen=True)
class RouteOptions:
    via: Annotated[
        list[str] | None, typer.Option(help="A point to pass. Repeat it for several, in order.")
    ] = None
    stops: Annotated[
        list[str] | None,
        typer.Option("--stop", help="A point at which the train stops. Repeat it for several, in order."),
    ] = None
    avoid: Annotated[list[str] | None, typer.Option(help="A point not to pass. May be repeated.")] = None
    on: On = None
    departs_at: Annotated[
        str | None,
        typer.Option(
            help="With --arrives-at: count only the restrictions between the two, such as 2026-03-01T09:00Z."
        ),
    ] = None
    arrives_at: Annotated[str | None, typer.Option(help="The time of the latest arrival.")] = None
    known_at: KnownAt = None
    direction: Annotated[str, typer.Option(help="any, or normal to obey the normal running direction.")] = (
        "any"
    )
    datasets: Annotated[str | None, typer.Option(help="Keep to these datasets, such as CZ,SK.")] = None
    by: Annotated[str, typer.Option(help="shortest or fastest.")] = "shortest"
    allow_reversal: Annotated[
        bool, typer.Option("--allow-reversal/--no-reversal", help="Whether the train may reverse on the way.")
    ] = True


def route(
    start: Start,
    end: End,
    routing: RouteOptions,
    alternatives: Annotated[int, typer.Option(help="How many other routes to look for.")] = 0,
    parameter: Annotated[list[str] | None, typer.Option(help="A parameter to show. May be repeated.")] = None,
    path: Annotated[bool, typer.Option("--path", help="List the linear elements that it runs on.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """Find the route between two stations."""
    query = {"from": start, "to": end, **asdict(routing)}
    with connect(api.url, api.token) as register:
        found = register.get("/routes", **query, alternatives=alternatives, parameters=parameter)
    show(found, api.as_json, _heading(found))
    if not api.as_json:
        _print_legs(found)
        if path:
            _print_path(found)
        for number, other in enumerate(found["alternatives"], 1):
            typer.echo(f"\nAlternative {number}: {other['length_km']:,.3f} km")
            _print_legs(other)
        _print_fingerprint(found)


def check(
    start: Start,
    end: End,
    vehicle: Vehicle,
    avoid_incompatible: AvoidIncompatible = False,
    *,
    routing: RouteOptions,
    api: ApiOptions,
) -> None:
    """Check a vehicle or a train against a route. Exits with 3 if it is incompatible."""
    with connect(api.url, api.token) as register:
        body = {"from": start, "to": end, **asdict(routing)}
        result = register.send(
            "POST",
            "/route-checks",
            **body,
            vehicle=load_vehicle(register, vehicle),
            avoid_incompatible=avoid_incompatible,
        )
        assessed = (
            [] if api.as_json else [register.get(f"/assessments/{id}") for id in assessment_ids(result)]
        )
    show(result, api.as_json, f"{_heading(result['route'])}: {result['verdict']}")
    if not api.as_json:
        typer.echo(f"At least {result['route']['running_minutes']:,.0f} min at the train's speed.")
        _print_cautions(result["route"])
        print_check(result)
        print_assessed(result, assessed)
        _print_fingerprint(result)
    if result["verdict"] == "incompatible":
        raise typer.Exit(_EXIT_INCOMPATIBLE)


def _heading(found: Mapping[str, Any]) -> str:
    return f"{found['from']['name']} to {found['to']['name']} on {found['on']}, {found['length_km']:,.3f} km"


def _print_fingerprint(answer: Mapping[str, Any]) -> None:
    typer.echo(terminal.sanitise(f"\nTo seal or print this very answer: --expected {answer['fingerprint']}"))


def _print_legs(found: Mapping[str, Any]) -> None:
    rows = [
        {
            "km": f"{leg['cumulative_km']:8.3f}",
            "to": leg["to"]["name"],
            "id": leg["to"]["id"],
            "line": leg["section"]["line"],
            "track": leg["track"],
            "direction": "against" if leg["against_normal_direction"] else "normal",
            **{each["number"]: each["in_words"] for each in leg["parameters"]},
        }
        for leg in found["legs"]
    ]
    if path := found.get("path"):
        for row, leg, point in zip(rows, path["legs"], path["points"][1:], strict=True):
            row |= {"track": ", ".join(leg["tracks"]), "then on": ", ".join(point["tracks"])}
    show_table(rows, False, *rows[0])
    for leg in found["legs"]:
        for each in leg["speed_restrictions"]:
            extent = ", ".join(filter(None, (each["extent"], each.get("times"))))
            where = f"{each['from_m']:,.0f} m to {each['to_m']:,.0f} m after {leg['from']['name'] or leg['from']['id']}"
            text = f"Speed restriction {each['id']}: {each['speed_kmh']} km/h from {where} ({extent})."
            typer.secho(terminal.sanitise(f"{text} {each['note']}").rstrip(), fg=typer.colors.YELLOW)
    _print_cautions(found)


def _print_cautions(found: Mapping[str, Any]) -> None:
    if stops := found.get("stops"):
        typer.echo(terminal.sanitise(f"Stops: {', '.join(each['name'] or each['id'] for each in stops)}."))
    for each in found.get("reversals", ()):
        track = f", on track {each['track']}" if each["track"] else ""
        text = f"The train reverses in {each['point']['name'] or each['point']['id']}{track}, at km {each['km']:,.3f}."
        typer.secho(terminal.sanitise(text), fg=typer.colors.YELLOW)
    for warning in found["warnings"]:
        typer.echo(terminal.sanitise(warning))


def _print_path(found: Mapping[str, Any]) -> None:
    if not (path := found.get("path")):
        typer.echo("\nThe route runs on no linear element.")
        return
    parts = [(f"in {path['points'][0]['id']}", path["points"][0])]
    for leg, point in zip(path["legs"], path["points"][1:], strict=True):
        parts += [(f"to {point['id']}", leg), (f"in {point['id']}", point)]
    rows = [
        # As text, since a table shows a bare 0 as no value.
        {"where": where, "element": short_id(each["element"])}
        | {key: str(each[key]) for key in ("from_m", "to_m")}
        for where, part in parts
        for each in part["stretches"]
    ]
    typer.echo(f"\n{path['length_m']:,.0f} m on linear elements")
    show_table(rows, False, "where", "element", "from_m", "to_m")
