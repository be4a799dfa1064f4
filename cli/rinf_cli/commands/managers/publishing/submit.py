"""`rinf submit`."""

from typing import Annotated

import typer

from rinf_cli.commands.options import (
    AllowWithdrawals,
    ApiOptions,
    Comment,
    DatasetName,
    DryRun,
    IdempotencyKey,
    InputFile,
    Propose,
    Strict,
)


def submit(
    file: InputFile,
    dataset: DatasetName,
    dry_run: DryRun = False,
    strict: Strict = False,
    allow_withdrawals: AllowWithdrawals = False,
    keep_updates: Annotated[
        bool | None,
        typer.Option(
            help="Leave standing the partial updates that the file lacks. By default the dataset's policy decides.",
            show_default=False,
        ),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="Keep this value of an update, or `all`, even in a conflict. May be repeated."
        ),
    ] = None,
    take_file: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Give up this value of an update. May be repeated.")
    ] = None,
    idempotency_key: IdempotencyKey = None,
    propose: Propose = False,
    publish_at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="Publish it on this day or at this time, such as 2027-03-01. In UTC."
        ),
    ] = None,
    base_version: Annotated[
        int | None, typer.Option(min=0, help="Reject if it would change what has changed since this version.")
    ] = None,
    comment: Comment = None,
    *,
    api: ApiOptions,
) -> None:
    """Submit a whole dataset and wait for the decision. Exits with 1 if it is rejected."""
    from rinf_cli.commands.managers.publishing.upload import send

    query: dict[str, str | int | list[str] | None] = {
        "dry_run": dry_run,
        "strict": strict,
        "allow_withdrawals": allow_withdrawals,
        "keep_updates": None if keep_updates is None else str(keep_updates).lower(),
        "keep": keep,
        "take_file": take_file,
        "propose": propose,
        "publish_at": publish_at,
        "base_version": base_version,
        "comment": comment,
    }
    send(file, dataset, "submissions", query, idempotency_key, api)
