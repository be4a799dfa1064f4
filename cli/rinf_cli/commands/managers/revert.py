"""`rinf revert`."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated
from uuid import UUID

import typer

from rinf_cli.commands.managers.update import update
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
    with TemporaryDirectory() as folder:
        file = Path(folder) / "revert.json"
        file.write_text(json.dumps({"revert": str(submission)}))
        update(
            file,
            dataset,
            dry_run=dry_run,
            comment=comment,
            idempotency_key=idempotency_key,
            propose=propose,
            api=api,
        )
