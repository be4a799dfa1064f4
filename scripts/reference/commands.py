"""The page of commands."""

from collections.abc import Iterator
from inspect import cleandoc

from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption
from typer.main import get_group

from rinf_cli.main import app
from scripts.reference.markdown import code_list, page, table


def commands_page() -> str:
    return page(
        "Commands", *(block for found in _commands("rinf", get_group(app)) for block in _section(*found))
    )


def _commands(prefix: str, group: TyperGroup) -> Iterator[tuple[str, TyperCommand]]:
    for name, command in group.commands.items():
        if isinstance(command, TyperGroup):
            yield from _commands(f"{prefix} {name}", command)
        elif isinstance(command, TyperCommand) and not command.hidden:
            yield f"{prefix} {name}", command


def _section(name: str, command: TyperCommand) -> list[str]:
    shown = [
        each for each in command.params if isinstance(each, TyperArgument | TyperOption) and not each.hidden
    ]
    rows = ((_spelling(each), _default(each), each.help or "") for each in shown)
    return [f"## `{name}`", cleandoc(command.help or ""), table(("Argument", "Default", "Meaning"), rows)]


def _spelling(parameter: TyperArgument | TyperOption) -> str:
    if isinstance(parameter, TyperArgument):
        return f"`{parameter.opts[0].upper()}`"
    variable = f", or `{parameter.envvar}`" if parameter.envvar else ""
    return code_list([*parameter.opts, *parameter.secondary_opts]) + variable


def _default(parameter: TyperArgument | TyperOption) -> str:
    if parameter.required:
        return "required"
    if isinstance(parameter.show_default, str):
        return parameter.show_default
    return "" if parameter.default is None or parameter.default is False else f"`{parameter.default}`"
