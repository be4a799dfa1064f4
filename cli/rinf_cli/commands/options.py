"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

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
