"""`rinf update`."""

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


def update(
    file: InputFile,
    dataset: DatasetName,
    dry_run: DryRun = False,
    strict: Strict = False,
    base_version: Annotated[
        int | None, typer.Option(min=1, help="Reject if the same values have changed since this version.")
    ] = None,
    effective_from: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first day of the new values.")
    ] = None,
    effective_until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Their last day. Then the old ones hold again.")
    ] = None,
    comment: Comment = None,
    idempotency_key: IdempotencyKey = None,
    propose: Propose = False,
    *,
    api: ApiOptions,
) -> None:
    """Send a partial update (JSON, XML, RDF, CSV or XLSX) and await the decision. Exits with 1 if rejected."""
    from rinf_cli.commands.managers.upload import send

    query: dict[str, str | int | None] = {
        "dry_run": dry_run,
        "strict": strict,
        "base_version": base_version,
        "effective_from": _parse_day("--effective-from", effective_from),
        "effective_until": _parse_day("--effective-until", effective_until),
        "comment": comment,
        "propose": propose,
    }
    send(file, dataset, "updates", query, idempotency_key, api)


def _parse_day(flag: str, text: str | None) -> str | None:
    from rinf_contracts.values import read_date

    if text is None:
        return None
    day = read_date(text)
    if day is None:
        terminal.fail(f"{flag} {text!r} is no date, or can mean two. Write it like 2027-03-31.", code=2)
    return day.isoformat()
