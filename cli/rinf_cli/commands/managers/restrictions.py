"""`rinf restrictions`: temporary speed restrictions."""

import json
from dataclasses import asdict, dataclass
from typing import Annotated, Any
from urllib.parse import quote
from uuid import uuid4

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.options import ApiOptions, App, DatasetName, IdempotencyKey
from rinf_cli.commands.undertakings.routes import KnownAt, On

restrictions = App(help="Impose, amend, lift and list temporary speed restrictions.", no_args_is_help=True)

Id = Annotated[str, typer.Argument(metavar="ID", help="The restriction's id.")]
Line = Annotated[str | None, typer.Option(help="The line, as the dataset's sections name it.")]
_SPEED = typer.Option(help="In km/h, in steps of 5. At 0 the track is closed.")
_FIELDS = {"speed": "speed_kmh", "track": "tracks", "siding": "sidings"}


@dataclass(frozen=True)
class RestrictionOptions:
    line: Line = None
    layout: Annotated[
        str | None, typer.Option(help="In place of --line: a layout, whose tracks are named in order.")
    ] = None
    point: Annotated[
        str | None, typer.Option(help="In place of --line: the ID of a point, whose tracks it covers whole.")
    ] = None
    siding: Annotated[
        list[str] | None, typer.Option(help="With --point: a siding's ID. May be repeated.")
    ] = None
    track: Annotated[
        list[str] | None, typer.Option(help="A track's ID. May be repeated.", show_default="all")
    ] = None
    from_km: Annotated[float | None, typer.Option(help="The kilometre at which it begins.")] = None
    to_km: Annotated[float | None, typer.Option(help="The kilometre at which it ends.")] = None
    from_point: Annotated[
        str | None, typer.Option(help="The point at its beginning, or one next to --from-km.")
    ] = None
    to_point: Annotated[str | None, typer.Option(help="The point at its end, or one next to --to-km.")] = None
    from_at_m: Annotated[
        float | None, typer.Option(help="In a layout: its beginning, in metres of the first track.")
    ] = None
    to_at_m: Annotated[
        float | None, typer.Option(help="In a layout: its end, in metres of the last track.")
    ] = None
    direction: Annotated[
        str | None, typer.Option(help="both, forward (from its beginning to its end) or backward.")
    ] = None
    valid_from: Annotated[str | None, typer.Option(help="Its first day, such as 2026-03-01.")] = None
    valid_until: Annotated[str | None, typer.Option(help="Its last day.")] = None
    starts_at: Annotated[
        str | None,
        typer.Option(help="In place of --valid-from: a time with its zone, such as 2026-03-01T22:00+01:00."),
    ] = None
    ends_at: Annotated[
        str | None, typer.Option(help="In place of --valid-until: the time at which it ends.")
    ] = None
    long_term: Annotated[
        bool | None, typer.Option("--long-term/--short-term", help="Whether it is long-term.")
    ] = None
    note: Annotated[str | None, typer.Option(help="A public note, on one line.")] = None


@restrictions.command()
def impose(
    dataset: DatasetName,
    speed: Annotated[int, _SPEED],
    terms: RestrictionOptions,
    id: Annotated[str | None, typer.Option(help="Your own identification of it.")] = None,
    idempotency_key: IdempotencyKey = None,
    *,
    api: ApiOptions,
) -> None:
    """Impose a restriction, and wait for the decision."""
    _send_request(api, idempotency_key, "POST", _path(dataset), _terms(terms, speed=speed, id=id))


@restrictions.command()
def amend(
    id: Id,
    dataset: DatasetName,
    *,
    speed: Annotated[int | None, _SPEED] = None,
    terms: RestrictionOptions,
    clear: Annotated[
        list[str] | None,
        typer.Option(help="An option to unset, such as valid-until or track. May be repeated."),
    ] = None,
    idempotency_key: IdempotencyKey = None,
    api: ApiOptions,
) -> None:
    """Change what is given of a restriction, and keep the rest."""
    empty: dict[str, object] = {"tracks": [], "sidings": [], "note": ""}
    cleared = {field: empty.get(field) for name in clear or () for field in [_field(name)]}
    _send_request(api, idempotency_key, "PATCH", _path(dataset, id), cleared | _terms(terms, speed=speed))


@restrictions.command()
def lift(id: Id, dataset: DatasetName, idempotency_key: IdempotencyKey = None, *, api: ApiOptions) -> None:
    """Lift a restriction now."""
    _send_request(api, idempotency_key, "DELETE", _path(dataset, id), None)


@restrictions.command("list")
def list_restrictions(
    dataset: DatasetName,
    line: Line = None,
    point: Annotated[str | None, typer.Option(help="Only those on the tracks of this point.")] = None,
    state: Annotated[str, typer.Option(help="current (in force or to come), in_force or all.")] = "current",
    on: On = None,
    known_at: KnownAt = None,
    *,
    api: ApiOptions,
) -> None:
    """List a dataset's restrictions."""
    with connect(api.url, api.token) as register:
        when = {"state": state, "on": on, "known_at": known_at}
        found = register.list_all(_path(dataset), line=line, **when)
        located = {
            each["id"]: each
            for each in register.list_all("/speed-restrictions", dataset=dataset, point=point, **when)
        }
    found = [located[each["id"]] for each in found if each["id"] in located]
    rows = found if api.as_json else [_row(each) for each in found]
    columns = "id line tracks extent direction km/h valid_from valid_until state lifted_at long_term note"
    show_table(rows, api.as_json, *columns.split())
    if not api.as_json and (outdated := [each["id"] for each in found if each["outdated"]]):
        typer.echo(
            f"The dataset no longer has a section or track of {', '.join(outdated)}. Amend or lift each."
        )


@restrictions.command()
def history(id: Id, dataset: DatasetName, *, api: ApiOptions) -> None:
    """List every state that a restriction has had, the newest first."""
    with connect(api.url, api.token) as register:
        found = register.list_all(f"{_path(dataset, id)}/revisions")
    rows = found if api.as_json else [_row(each) for each in found]
    columns = "revision changed_at line tracks extent km/h valid_from valid_until lifted_at note"
    show_table(rows, api.as_json, *columns.split())


def _row(found: dict[str, Any]) -> dict[str, Any]:
    from rinf_contracts.restrictions import SpeedRestriction

    each = SpeedRestriction.model_validate(found)
    shown = {"line": each.line or each.layout, "tracks": each.tracks or "all", "extent": each.extent}
    if each.point:
        shown |= {"tracks": each.extent, "extent": f"in {each.point}"}
    for day, time in (("valid_from", each.starts_at), ("valid_until", each.ends_at)):
        shown |= {day: f"{time:%Y-%m-%d %H:%M} UTC"} if time else {}
    return found | shown | {"km/h": str(each.speed_kmh)}


def _path(dataset: str, *id: str) -> str:
    return dataset_path(dataset, "speed-restrictions", *id)


def _field(option: str) -> str:
    return _FIELDS.get(option, option.replace("-", "_"))


def _terms(terms: RestrictionOptions, **extra: object) -> dict[str, Any]:
    return {_field(name): value for name, value in (extra | asdict(terms)).items() if value not in (None, [])}


def _send_request(
    api: ApiOptions, idempotency_key: str | None, method: str, path: str, body: dict[str, Any] | None
) -> None:
    from rinf_contracts.restrictions import SpeedRestriction

    headers = {
        "Idempotency-Key": quote(idempotency_key or uuid4().hex),
        "Content-Type": "application/json",
    }
    with connect(api.url, api.token) as register:
        content = None if body is None else json.dumps(body)
        accepted = register.request(method, path, content=content, headers=headers).json()
        status = register.wait(
            accepted["id"], among="speed-restriction-requests", on_held_up=terminal.report_holdup
        )
    if status["status"] == "rejected":
        if api.as_json:
            show(status, True, "")
        terminal.fail("Rejected ({rule}): {message}".format(**status["rejection"]))
    restriction = SpeedRestriction.model_validate(status["restriction"])
    done = {"impose": "Imposed", "amend": "Amended", "lift": "Lifted"}[status["action"]]
    headline = done if status["status"] == "published" else "Unchanged"
    length = "" if restriction.point else f"; {restriction.length_m:,.0f} m"
    sentence = f"{headline} {restriction.id}: {restriction.in_words()}{length}."
    show(status, api.as_json, sentence)
