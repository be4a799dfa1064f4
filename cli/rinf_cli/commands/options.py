"""Arguments and options that several commands share, singly or as groups."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from rinf_cli.services import DEFAULT_URL

InputFile = Annotated[Path, typer.Argument(exists=True, dir_okay=False, readable=True, metavar="FILE")]
DataDir = Annotated[
    Path | None,
    typer.Option(
        envvar="RINF_DATA_DIR",
        help="Where `rinf up` keeps data and logs.",
        show_default="rinf-register in the user's data folder",
    ),
]
Url = Annotated[str, typer.Option(envvar="RINF_URL", help="The register's address.")]
Token = Annotated[str | None, typer.Option(envvar="RINF_TOKEN", help="An API token.", show_default=False)]
DatasetName = Annotated[str, typer.Option(help="The dataset's name, such as CZ.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Give findings and changes, and publish nothing.")]
Strict = Annotated[bool, typer.Option("--strict", help="Reject on warnings too.")]
AllowWithdrawals = Annotated[
    bool, typer.Option("--allow-withdrawals", help="Allow more than 20 % of the elements to be withdrawn.")
]
IdempotencyKey = Annotated[str | None, typer.Option(help="The same key again is the same submission.")]
Propose = Annotated[
    bool, typer.Option("--propose", help="Publish it only once another user has approved it.")
]
Comment = Annotated[str | None, typer.Option(help="Published with the version.")]


@dataclass(frozen=True)
class ApiOptions:
    """The options of a command that calls the HTTP API and prints the response."""

    as_json: AsJson = False
    url: Url = DEFAULT_URL
    token: Token = None


class App(typer.Typer):
    """A Typer whose commands may take a dataclass as a parameter. Each of its fields becomes an option."""

    def command(self, name: str | None = None, **settings: Any) -> Callable[[Any], Any]:
        register = super().command(name, **settings)

        def decorate(function: Callable[..., None]) -> Callable[..., None]:
            flat: Any = wraps(function)(lambda **values: _call_with_groups(function, values))
            parameters = list(_flatten(function))
            flat.__signature__ = Signature(parameters)
            flat.__annotations__ = {each.name: each.annotation for each in parameters}
            register(flat)
            return function

        return decorate


def _flatten(function: Any) -> Iterator[Parameter]:
    """Yield the parameters of a command or a dataclass, with each dataclass among them replaced by its fields."""
    for parameter in signature(function).parameters.values():
        if is_dataclass(parameter.annotation):
            yield from _flatten(parameter.annotation)
        else:
            yield parameter.replace(kind=Parameter.KEYWORD_ONLY)


def _call_with_groups(function: Any, values: dict[str, object]) -> object:
    arguments = {
        name: _call_with_groups(each.annotation, values) if is_dataclass(each.annotation) else values[name]
        for name, each in signature(function).parameters.items()
    }
    return function(**arguments)
