"""`rinf presumptions`: the parameters that a manager declares harmonised over its network."""

from typing import Annotated, Any
from uuid import UUID

import typer

from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.options import ApiOptions, App, DatasetName

presumptions = App(
    help="Declare parameters harmonised, so that conformity is presumed.", no_args_is_help=True
)


@presumptions.command()
def declare(
    parameters: Annotated[
        list[str], typer.Argument(metavar="PARAMETER...", help="By number, XML ID or property.")
    ],
    dataset: DatasetName,
    reason: Annotated[str, typer.Option(help="Why. Each presumed row quotes it.")],
    *,
    api: ApiOptions,
) -> None:
    """Declare that parameters are the same over the whole network."""
    with connect(api.url, api.token) as register:
        made = register.send(
            "POST", dataset_path(dataset, "presumptions"), parameters=parameters, reason=reason
        )
    presumed = f"Conformity with {', '.join(_numbers(made))} is now presumed"
    show(
        made,
        api.as_json,
        f"{presumed} for vehicles authorised in {made['country']}. Presumption {made['id']}",
    )


@presumptions.command("list")
def list_presumptions(
    dataset: DatasetName,
    withdrawn: Annotated[bool, typer.Option("--withdrawn", help="Also those that were withdrawn.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """List what a dataset declares harmonised."""
    with connect(api.url, api.token) as register:
        found = register.list_all(dataset_path(dataset, "presumptions"), withdrawn=withdrawn)
    rows = found if api.as_json else [each | {"parameters": _numbers(each)} for each in found]
    show_table(rows, api.as_json, "id", "parameters", "declared_at", "withdrawn_at", "reason")


@presumptions.command()
def withdraw(
    id: Annotated[UUID, typer.Argument(metavar="ID", help="The presumption's id.")],
    dataset: DatasetName,
    *,
    api: ApiOptions,
) -> None:
    """Withdraw a declaration. Its rows are open again."""
    path = dataset_path(dataset, "presumptions", str(id))
    with connect(api.url, api.token) as register:
        register.send("DELETE", path)
        show(register.get(path), api.as_json, f"Withdrew the presumption {id}.")


@presumptions.command("parameters")
def list_parameters(*, api: ApiOptions) -> None:
    """List the parameters that can be declared."""
    with connect(api.url, api.token) as register:
        show_table(register.list_all("/presumable-parameters"), api.as_json, "number", "part", "name")


def _numbers(presumption: dict[str, Any]) -> list[str]:
    return [each["number"] for each in presumption["parameters"]]
