"""`rinf backup` and `rinf restore`."""

from pathlib import Path
from typing import Annotated

import typer

from rinf_cli.commands.options import DataDir, InputFile


def backup(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="An earlier backup of this name is replaced.")],
    data_dir: DataDir = None,
) -> None:
    """Write a running register to one file: the log, accounts, subscriptions, keys and sealed exports.

    Without a running `rinf up`, set RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL.
    """
    from rinf_cli.admin.backup.run import run_backup

    run_backup(file, data_dir)


def restore(file: InputFile, data_dir: DataDir = None) -> None:
    """Make a register from a backup, in an empty data folder. Start it afterwards.

    RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL each replace the local server with an existing, empty one.
    """
    from rinf_cli.admin.backup.run import run_restore

    run_restore(file, data_dir)
