"""`rinf update`, and what every command that sends a partial update shares."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.options import (
    ApiOptions,
    Comment,
    DatasetName,
    DryRun,
    IdempotencyKey,
    InputFile,
    Propose,
    Strict,
)


@dataclass(frozen=True)
class UpdateOptions:
    dry_run: DryRun = False
    strict: Strict = False
    base_version: Annotated[
        int | None, typer.Option(min=1, help="Reject if the same values have changed since this version.")
    ] = None
    effective_from: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first day of the new values.")
    ] = None
    effective_until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Their last day. Then the old ones hold again.")
    ] = None
    comment: Comment = None
    idempotency_key: IdempotencyKey = None
    propose: Propose = False


def update(file: InputFile, dataset: DatasetName, options: UpdateOptions, *, api: ApiOptions) -> None:
    """Send a partial update (JSON, XML, RDF, CSV or XLSX) and await the decision. Exits with 1 if rejected."""
    _send_file(file, dataset, options, api, differences=options.dry_run)


def send_update(body: Mapping[str, object], dataset: str, options: UpdateOptions, api: ApiOptions) -> None:
    """Send an update that a command has put together, and print its outcome with its differences."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "update.json"
        file.write_text(json.dumps(body))
        _send_file(file, dataset, options, api, differences=True)


def _send_file(
    file: Path, dataset: str, options: UpdateOptions, api: ApiOptions, *, differences: bool
) -> None:
    from rinf_cli.commands.managers.publishing.upload import send

    query: dict[str, str | int | None] = {
        "dry_run": options.dry_run,
        "strict": options.strict,
        "base_version": options.base_version,
        "effective_from": _parse_day("--effective-from", options.effective_from),
        "effective_until": _parse_day("--effective-until", options.effective_until),
        "comment": options.comment,
        "propose": options.propose,
    }
    send(file, dataset, "updates", query, options.idempotency_key, api, differences=differences)


def _parse_day(flag: str, text: str | None) -> str | None:
    from rinf_contracts.values import read_date

    if text is None:
        return None
    day = read_date(text)
    if day is None:
        terminal.fail(f"{flag} {text!r} is no date, or can mean two. Write it like 2027-03-31.", code=2)
    return day.isoformat()
