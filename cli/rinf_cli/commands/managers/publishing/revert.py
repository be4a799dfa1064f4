"""`rinf revert`."""

from typing import Annotated
from uuid import UUID

import typer

from rinf_cli.commands.managers.publishing.update import UpdateOptions, send_update
from rinf_cli.commands.options import ApiOptions, Comment, DatasetName, DryRun, IdempotencyKey, Propose


def revert(
    submission: Annotated[UUID, typer.Argument(metavar="ID", help="The id of the update to undo.")],
    dataset: DatasetName,
    dry_run: DryRun = False,
    comment: Comment = None,
    idempotency_key: IdempotencyKey = None,
    propose: Propose = False,
    *,
    api: ApiOptions,
) -> None:
    """Undo a partial update, as a new version. Exits with 1 if that is rejected."""
    options = UpdateOptions(
        dry_run=dry_run, comment=comment, idempotency_key=idempotency_key, propose=propose
    )
    send_update({"revert": str(submission)}, dataset, options, api)
