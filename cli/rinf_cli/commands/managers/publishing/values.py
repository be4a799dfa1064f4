"""`rinf value`."""

from dataclasses import asdict, dataclass
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.managers.publishing.update import UpdateOptions, send_update
from rinf_cli.commands.options import ApiOptions, App, DatasetName

value = App(help="Set, add or remove one value, with no file to write.", no_args_is_help=True)

_Parameter = Annotated[str, typer.Argument(help="Its number, XML ID or vocabulary property.")]
_Section = tuple[str, str, str] | None
_PartId = Annotated[str | None, typer.Option(metavar="ID", help="The part that has the value. * means each.")]
_Set = Annotated[str | None, typer.Option("--set", metavar="NAME", help="The entry's Set.")]
_EntryNumber = Annotated[
    int | None, typer.Option(min=1, help="The entry's place in its list, as `rinf element` numbers it.")
]
_NO_VALUE = {"n/a": "not_applicable", "nya": "not_yet_available"}
_NEGATIVE_VALUES = {"ignore_unknown_options": True}
"""Lets a value start with a minus, as a falling gradient does."""


@dataclass(frozen=True)
class _Target:
    point: Annotated[str | None, typer.Option(metavar="ID", help="An operational point.")] = None
    section: Annotated[_Section, typer.Option(metavar="LINE START END", help="A section of line.")] = None
    stretch: Annotated[
        _Section, typer.Option(metavar="LINE START END", help="Every section between two points.")
    ] = None
    track: _PartId = None
    siding: _PartId = None
    platform: _PartId = None
    tunnel: _PartId = None
    signal: _PartId = None
    connection: _PartId = None

    def fields(self) -> dict[str, object]:
        if sum(each is not None for each in (self.point, self.section, self.stretch)) != 1:
            terminal.fail("Give exactly one of --point, --section and --stretch.", code=2)
        return {
            name: dict(zip(("line", "start", "end"), id, strict=True)) if isinstance(id, tuple) else id
            for name, id in asdict(self).items()
        }


@value.command("set", context_settings=_NEGATIVE_VALUES)
def set_value(
    parameter: _Parameter,
    new: Annotated[str, typer.Argument(metavar="VALUE", help="A number, text, code or label; N/A or NYA.")],
    *,
    dataset: DatasetName,
    target: _Target,
    set_name: _Set = None,
    old_value: Annotated[str | None, typer.Option(help="The entry's present value.")] = None,
    entry_number: _EntryNumber = None,
    options: UpdateOptions,
    api: ApiOptions,
) -> None:
    """Set a value. Exits with 1 if that is rejected."""
    op = _NO_VALUE.get(new.strip().casefold())
    change = {"op": op or "set", "parameter": parameter, "value": None if op else new}
    entry = {"set": set_name, "old_value": old_value, "entry_number": entry_number}
    _send(change | entry | target.fields(), dataset, options, api)


@value.command(context_settings=_NEGATIVE_VALUES)
def add(
    parameter: _Parameter,
    new: Annotated[str, typer.Argument(metavar="VALUE", help="A number, text, code or label.")],
    *,
    dataset: DatasetName,
    target: _Target,
    set_name: _Set = None,
    entry_number: Annotated[
        int | None, typer.Option(min=1, help="The place that it takes in its list. By default the last.")
    ] = None,
    options: UpdateOptions,
    api: ApiOptions,
) -> None:
    """Add a value to a list, to a Set, or to a part that lacks the parameter. Exits with 1 if rejected."""
    if new.strip().casefold() in _NO_VALUE:
        terminal.fail(f"{new} is no value to add. Use `rinf value set`.", code=2)
    change = {
        "op": "add",
        "parameter": parameter,
        "value": new,
        "set": set_name,
        "entry_number": entry_number,
    }
    _send(change | target.fields(), dataset, options, api)


@value.command(context_settings=_NEGATIVE_VALUES)
def remove(
    parameter: _Parameter,
    old: Annotated[
        str | None, typer.Argument(metavar="[VALUE]", help="The value to remove. By default all of them.")
    ] = None,
    *,
    dataset: DatasetName,
    target: _Target,
    set_name: _Set = None,
    entry_number: _EntryNumber = None,
    options: UpdateOptions,
    api: ApiOptions,
) -> None:
    """Remove one entry, or the whole parameter. Exits with 1 if that is rejected."""
    change = {
        "op": "remove",
        "parameter": parameter,
        "value": old,
        "set": set_name,
        "entry_number": entry_number,
    }
    _send(change | target.fields(), dataset, options, api)


def _send(change: dict[str, object], dataset: str, options: UpdateOptions, api: ApiOptions) -> None:
    for text in (change["parameter"], change["value"]):
        if isinstance(text, str) and text.startswith(
            "--"
        ):  # A misspelt option must not be published as a value.
            terminal.fail(f"There is no option {text}. See --help.", code=2)
    given = {name: each for name, each in change.items() if each is not None}
    send_update({"changes": [given]}, dataset, options, api)
