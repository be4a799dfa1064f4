"""`rinf backup`, `rinf verify-backup` and `rinf restore`."""

from pathlib import Path
from typing import Annotated

import typer

from rinf_cli.commands.options import AsJson, DataDir, InputFile


def backup(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="An earlier backup of this name is replaced.")],
    data_dir: DataDir = None,
) -> None:
    """Write a running register to one file: the log, accounts, subscriptions, keys and sealed exports.

    Without a running `rinf up`, set RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL.
    """
    from rinf_cli.admin.backup.run import run_backup

    run_backup(file, data_dir)


def verify_backup(
    file: InputFile,
    against_log: Annotated[
        bool, typer.Option("--against-log", help="Also compare its records with the running register's log.")
    ] = False,
    data_dir: DataDir = None,
    as_json: AsJson = False,
) -> None:
    """Check that a backup is whole and that this release knows its format, and list what it holds. Needs no server.

    Exit 0: verified; 1: not; 2: wrong call.
    """
    from rinf_cli.admin.backup.run import run_verification

    run_verification(file, data_dir, against_log=against_log, as_json=as_json)


def restore(file: InputFile, data_dir: DataDir = None) -> None:
    """Make a register from a backup, in an empty data folder. Start it afterwards.

    RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL each replace the local server with an existing, empty one.
    """
    from rinf_cli.admin.backup.run import run_restore

    run_restore(file, data_dir)
