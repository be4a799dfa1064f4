"""`rinf repartition`."""

from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.options import InputFile


def repartition(
    file: InputFile,
    output: Annotated[
        Path, typer.Argument(metavar="OUTPUT", dir_okay=False, help="The copy, which `rinf restore` takes.")
    ],
    partitions: Annotated[int, typer.Option(min=1, max=1000, help="For each topic.")],
) -> None:
    """Copy a backup with another number of Kafka partitions, keeping the order of each dataset's events."""
    from rinf_cli.admin.backup.file import BackupError
    from rinf_cli.admin.repartition.copy import repartition_backup

    try:
        count = repartition_backup(file, output, partitions)
    except BackupError as error:
        terminal.fail(str(error))
    except OSError as error:
        terminal.fail(
            f"Nothing was written: {error}. {output.parent} must be a folder with room for the log."
        )
    typer.echo(
        f"Wrote {output}: {count:,} records in {partitions} partitions for each topic. It holds secrets."
    )
