"""`rinf split`, `rinf join`, `rinf rename` and `rinf renew`."""

from typing import Annotated

import typer

from rinf_cli.commands.managers.publishing.update import UpdateOptions, send_update
from rinf_cli.commands.options import ApiOptions, App, DatasetName

rename = App(help="Give a point or a line another ID, in all that refers to it.", no_args_is_help=True)

_Old = Annotated[str, typer.Argument(metavar="OLD", help="Its present ID.")]
_New = Annotated[str, typer.Argument(metavar="NEW", help="Its new ID.")]


def split(
    section: Annotated[tuple[str, str, str], typer.Argument(metavar="LINE START END", help="The section.")],
    *,
    at: Annotated[str, typer.Option(metavar="ID", help="The point at which to split it.")],
    dataset: DatasetName,
    km: Annotated[float | None, typer.Option(help="The point's kilometre on the line.")] = None,
    distance_km: Annotated[float | None, typer.Option(help="Its distance from the section's start.")] = None,
    name: Annotated[str | None, typer.Option(help="For a new point: its name.")] = None,
    point_type: Annotated[
        str | None, typer.Option("--type", help="For a new point: its type, such as 'passenger stop'.")
    ] = None,
    position: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LAT LON", help="For a new point: where it lies.")
    ] = None,
    options: UpdateOptions,
    api: ApiOptions,
) -> None:
    """Split a section at a new or an existing point. Exits with 1 if that is rejected."""
    place = position and dict(zip(("latitude", "longitude"), position, strict=True))
    content = _given({"name": name, "type": point_type, "position": place})
    named = dict(zip(("line", "start", "end"), section, strict=True))
    change = {"op": "split", "section": named, "at": at, "km": km, "distance_km": distance_km}
    _send({**change, "content": content or None}, dataset, options, api)


def join(
    point: Annotated[str, typer.Argument(help="The ID of the point between the two sections.")],
    dataset: DatasetName,
    options: UpdateOptions,
    *,
    api: ApiOptions,
) -> None:
    """Join the two sections that meet at a point, and withdraw it. Exits with 1 if that is rejected."""
    _send({"op": "join", "point": point}, dataset, options, api)


@rename.command("point")
def rename_point(
    old: _Old, new: _New, dataset: DatasetName, options: UpdateOptions, *, api: ApiOptions
) -> None:
    """Give an operational point another ID. Exits with 1 if that is rejected."""
    _send({"op": "rename", "point": old, "to": new}, dataset, options, api)


@rename.command("line")
def rename_line(
    old: _Old, new: _New, dataset: DatasetName, options: UpdateOptions, *, api: ApiOptions
) -> None:
    """Give a line another ID. Exits with 1 if that is rejected."""
    _send({"op": "rename", "line": old, "to": new}, dataset, options, api)


def renew(
    *,
    until: Annotated[str, typer.Option(metavar="DATE", help="The new last day.")],
    dataset: DatasetName,
    line: Annotated[str | None, typer.Option(help="Renew only this line, with its points.")] = None,
    ending_on: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DATE", help="Renew what ends on this day, not the commonest. It may be repeated."
        ),
    ] = None,
    options: UpdateOptions,
    api: ApiOptions,
) -> None:
    """Extend the validity of a dataset or a line. Exits with 1 if that is rejected."""
    change: dict[str, object] = {"op": "renew", "valid_until": until, "line": line}
    changes = [_given({**change, "ending_on": day}) for day in ending_on or ()] or [_given(change)]
    send_update({"changes": changes}, dataset, options, api)


def _send(change: dict[str, object], dataset: str, options: UpdateOptions, api: ApiOptions) -> None:
    send_update({"changes": [_given(change)]}, dataset, options, api)


def _given(fields: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value is not None}
