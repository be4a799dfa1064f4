"""`rinf restrictions`: temporary speed restrictions."""

import json
from typing import Annotated, Any
from urllib.parse import quote
from uuid import uuid4

import typer

from rinf_cli import terminal
from rinf_cli.commands import options
from rinf_cli.commands.connection import connected, show, show_table
from rinf_cli.commands.undertakings.routes import KnownAt, On
from rinf_cli.services import DEFAULT_URL

restrictions = typer.Typer(
    help="Impose, amend, lift and list temporary speed restrictions.", no_args_is_help=True
)

Id = Annotated[str, typer.Argument(metavar="ID", help="The restriction's id.")]
Line = Annotated[str | None, typer.Option(help="The line, as the dataset's sections name it.")]
Tracks = Annotated[list[str] | None, typer.Option(help="A track's ID. May be repeated.", show_default="all")]
Layout = Annotated[
    str | None, typer.Option(help="In place of --line: a layout, whose tracks are named in order.")
]
FromAtM = Annotated[
    float | None, typer.Option(help="In a layout: its beginning, in metres of the first track.")
]
ToAtM = Annotated[float | None, typer.Option(help="In a layout: its end, in metres of the last track.")]
FromKm = Annotated[float | None, typer.Option(help="The kilometre at which it begins.")]
ToKm = Annotated[float | None, typer.Option(help="The kilometre at which it ends.")]
FromPoint = Annotated[str | None, typer.Option(help="The point at its beginning, or one next to --from-km.")]
ToPoint = Annotated[str | None, typer.Option(help="The point at its end, or one next to --to-km.")]
Direction = Annotated[
    str | None, typer.Option(help="both, forward (from its beginning to its end) or backward.")
]
ValidFrom = Annotated[str | None, typer.Option(help="Its first day, such as 2026-03-01.")]
ValidUntil = Annotated[str | None, typer.Option(help="Its last day.")]
LongTerm = Annotated[bool | None, typer.Option("--long-term/--short-term", help="Whether it is long-term.")]
Note = Annotated[str | None, typer.Option(help="A public note, on one line.")]
_SPEED = typer.Option(help="In km/h, in steps of 5. At 0 the track is closed.")
_FIELDS = {"speed": "speed_kmh", "track": "tracks"}
_NOT_TERMS = {"dataset", "as_json", "url", "token", "idempotency_key", "clear"}


@restrictions.command()
def impose(
    context: typer.Context,
    dataset: options.DatasetName,
    speed: Annotated[int, _SPEED],
    line: Line = None,
    layout: Layout = None,
    track: Tracks = None,
    from_km: FromKm = None,
    to_km: ToKm = None,
    from_point: FromPoint = None,
    to_point: ToPoint = None,
    from_at_m: FromAtM = None,
    to_at_m: ToAtM = None,
    direction: Direction = None,
    valid_from: ValidFrom = None,
    valid_until: ValidUntil = None,
    long_term: LongTerm = None,
    note: Note = None,
    id: Annotated[str | None, typer.Option(help="Your own identification of it.")] = None,
    idempotency_key: options.IdempotencyKey = None,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Impose a restriction, and wait for the decision."""
    _ask(context.params, "POST", _path(dataset), _terms(context.params))


@restrictions.command()
def amend(
    context: typer.Context,
    id: Id,
    dataset: options.DatasetName,
    speed: Annotated[int | None, _SPEED] = None,
    line: Line = None,
    layout: Layout = None,
    track: Tracks = None,
    from_km: FromKm = None,
    to_km: ToKm = None,
    from_point: FromPoint = None,
    to_point: ToPoint = None,
    from_at_m: FromAtM = None,
    to_at_m: ToAtM = None,
    direction: Direction = None,
    valid_from: ValidFrom = None,
    valid_until: ValidUntil = None,
    long_term: LongTerm = None,
    note: Note = None,
    clear: Annotated[
        list[str] | None,
        typer.Option(help="An option to unset, such as valid-until or track. May be repeated."),
    ] = None,
    idempotency_key: options.IdempotencyKey = None,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Change what is given of a restriction, and keep the rest."""
    empty: dict[str, object] = {"tracks": [], "note": ""}
    cleared = {field: empty.get(field) for name in clear or () for field in [_field(name)]}
    _ask(context.params, "PATCH", _path(dataset, id), cleared | _terms(context.params | {"id": None}))


@restrictions.command()
def lift(
    context: typer.Context,
    id: Id,
    dataset: options.DatasetName,
    idempotency_key: options.IdempotencyKey = None,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Lift a restriction from today on."""
    _ask(context.params, "DELETE", _path(dataset, id), None)


@restrictions.command("list")
def list_restrictions(
    dataset: options.DatasetName,
    line: Line = None,
    state: Annotated[str, typer.Option(help="current (in force or to come), in_force or all.")] = "current",
    on: On = None,
    known_at: KnownAt = None,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """List a dataset's restrictions."""
    with connected(url, token) as register:
        found = register.everything(_path(dataset), line=line, state=state, on=on, known_at=known_at)
    rows = found if as_json else [_row(each) for each in found]
    columns = "id line tracks extent direction km/h valid_from valid_until lifted_at long_term note"
    show_table(rows, as_json, *columns.split())


def _row(found: dict[str, Any]) -> dict[str, Any]:
    from rinf_contracts.restrictions import SpeedRestriction

    each = SpeedRestriction.model_validate(found)
    shown = {"line": each.line or each.layout, "tracks": each.tracks or "all", "extent": each.extent}
    return found | shown | {"km/h": str(each.speed_kmh)}


def _path(dataset: str, *id: str) -> str:
    return "/".join(
        ["/datasets", quote(dataset, safe=""), "speed-restrictions", *(quote(each, safe="") for each in id)]
    )


def _field(option: str) -> str:
    return _FIELDS.get(option, option.replace("-", "_"))


def _terms(given: dict[str, Any]) -> dict[str, Any]:
    return {
        _field(name): value
        for name, value in given.items()
        if name not in _NOT_TERMS and value not in (None, (), [])
    }


def _ask(given: dict[str, Any], method: str, path: str, body: dict[str, Any] | None) -> None:
    from rinf_contracts.restrictions import SpeedRestriction

    headers = {
        "Idempotency-Key": quote(given["idempotency_key"] or uuid4().hex),
        "Content-Type": "application/json",
    }
    with connected(given["url"], given["token"]) as register:
        content = None if body is None else json.dumps(body)
        accepted = register.request(method, path, content=content, headers=headers).json()
        status = register.wait(accepted["id"], among="speed-restriction-requests")
    if status["status"] == "rejected":
        if given["as_json"]:
            show(status, True, "")
        terminal.fail("Rejected ({rule}): {message}".format(**status["rejection"]))
    restriction = SpeedRestriction.model_validate(status["restriction"])
    done = {"impose": "Imposed", "amend": "Amended", "lift": "Lifted"}[status["action"]]
    headline = done if status["status"] == "published" else "Unchanged"
    show(
        status,
        given["as_json"],
        f"{headline} {restriction.id}: {restriction.in_words()}; {restriction.length_m:,.0f} m.",
    )
