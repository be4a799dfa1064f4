"""`rinf datasets`."""

from typing import Annotated
from urllib.parse import quote

import typer

from rinf_cli.commands import options
from rinf_cli.commands.connection import connected, show, show_table
from rinf_cli.services import DEFAULT_URL

datasets = typer.Typer(help="Datasets, and who may write them.", no_args_is_help=True)

Dataset = Annotated[str, typer.Argument(help="The dataset's name. It need not exist yet.")]
Organisation = Annotated[str, typer.Argument(help="The organisation's name or id.")]


@datasets.command("list")
def list_datasets(
    as_json: options.AsJson = False, url: options.Url = DEFAULT_URL, token: options.Token = None
) -> None:
    """List the datasets. An administrator also sees to whom each is granted."""
    with connected(url, token) as register:
        found = {each["name"]: each for each in register.everything("/datasets")}
        for organisation in register.everything("/organisations") if token and register.administers() else ():
            for name in organisation["datasets"]:
                found.setdefault(name, {"name": name}).setdefault("granted_to", []).append(
                    organisation["name"]
                )
    show_table([found[name] for name in sorted(found)], as_json, "name", "version", "granted_to")


@datasets.command()
def grant(
    dataset: Dataset,
    organisation: Organisation,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Let an organisation's infrastructure managers write a dataset."""
    with connected(url, token) as register:
        granted = register.send(
            "POST", _grants(dataset), organisation=register.organisation(organisation)["id"]
        )
    show(granted, as_json, f"{dataset} is granted to {granted['organisation_name']}.")


@datasets.command()
def revoke(
    dataset: Dataset,
    organisation: Organisation,
    as_json: options.AsJson = False,
    url: options.Url = DEFAULT_URL,
    token: options.Token = None,
) -> None:
    """Take a dataset from an organisation, at once."""
    with connected(url, token) as register:
        id = register.organisation(organisation)["id"]
        register.send("DELETE", f"{_grants(dataset)}/{id}")
    show(
        {"dataset": dataset, "organisation": id},
        as_json,
        f"{dataset} is no longer granted to {organisation}.",
    )


def _grants(dataset: str) -> str:
    return f"/datasets/{quote(dataset, safe='')}/grants"
