"""`rinf datasets`."""

from enum import StrEnum
from typing import Annotated

import typer

from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.options import ApiOptions, App

datasets = App(help="Datasets, and who may write them.", no_args_is_help=True)

Dataset = Annotated[str, typer.Argument(help="The dataset's name. It need not exist yet.")]
Organisation = Annotated[str, typer.Argument(help="The organisation's name or id.")]


class StandingUpdates(StrEnum):
    OVERWRITE = "overwrite"
    KEEP = "keep"
    REFUSE = "refuse"


_POLICY_WORDS = {
    StandingUpdates.OVERWRITE: "overwrites the partial updates that it lacks",
    StandingUpdates.KEEP: "leaves standing the partial updates that it lacks",
    StandingUpdates.REFUSE: "is rejected if it would undo a partial update",
}


@datasets.command("list")
def list_datasets(api: ApiOptions) -> None:
    """List the datasets. An administrator also sees to whom each is granted."""
    with connect(api.url, api.token) as register:
        found = {each["name"]: each for each in register.list_all("/datasets")}
        for organisation in (
            register.list_all("/organisations") if api.token and register.is_administrator() else ()
        ):
            for name in organisation["datasets"]:
                found.setdefault(name, {"name": name}).setdefault("granted_to", []).append(
                    organisation["name"]
                )
    show_table([found[name] for name in sorted(found)], api.as_json, "name", "version", "granted_to")


@datasets.command()
def grant(dataset: Dataset, organisation: Organisation, api: ApiOptions) -> None:
    """Let an organisation's infrastructure managers write a dataset."""
    with connect(api.url, api.token) as register:
        id = register.organisation(organisation)["id"]
        granted = register.send("POST", dataset_path(dataset, "grants"), organisation=id)
    show(granted, api.as_json, f"{dataset} is granted to {granted['organisation_name']}.")


@datasets.command()
def revoke(dataset: Dataset, organisation: Organisation, api: ApiOptions) -> None:
    """Take a dataset from an organisation, at once."""
    with connect(api.url, api.token) as register:
        id = register.organisation(organisation)["id"]
        register.send("DELETE", dataset_path(dataset, "grants", id))
    revoked = {"dataset": dataset, "organisation": id}
    show(revoked, api.as_json, f"{dataset} is no longer granted to {organisation}.")


@datasets.command()
def policy(
    dataset: Dataset,
    standing_updates: Annotated[
        StandingUpdates | None,
        typer.Option(help="What a full file does to the partial updates that it lacks."),
    ] = None,
    require_approval: Annotated[
        bool | None,
        typer.Option(help="Make every file and update a proposal. Only an administrator can end that."),
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Show a dataset's policy, or change it."""
    method = "GET" if standing_updates is None and require_approval is None else "PATCH"
    with connect(api.url, api.token) as register:
        path = dataset_path(dataset, "policy")
        now = register.send(
            method, path, standing_updates=standing_updates, require_approval=require_approval
        )
    approval = "need a second user's approval" if now["require_approval"] else "need no approval"
    words = _POLICY_WORDS[now["standing_updates"]]
    show(now, api.as_json, f"A full file for {dataset} {words}. Files and updates {approval}.")
