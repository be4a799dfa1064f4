"""`rinf validate`."""

import gc
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli.commands.options import AsJson, InputFile, Strict

FindingsFile = Annotated[
    Path | None,
    typer.Option(metavar="OUT", dir_okay=False, help="Write every finding to this .csv or .xlsx file."),
]


def validate(
    file: InputFile,
    as_json: AsJson = False,
    strict: Strict = False,
    findings: FindingsFile = None,
    quality: Annotated[
        bool, typer.Option("--quality", help="Add the quality report. Implies --json.")
    ] = False,
) -> None:
    """Check a whole dataset with no server. Exits with 0 if it can be published, and with 1 if not."""
    # Reading makes millions of objects and no cycles, so looking for cycles would only cost time.
    gc.disable()
    try:
        from rinf_cli.commands.managers.offline_validation import validate_file

        publishable = validate_file(
            file, strict=strict, as_json=as_json or quality, with_quality=quality, findings_file=findings
        )
    finally:
        gc.freeze()
        gc.enable()
    if not publishable:
        raise typer.Exit(1)
