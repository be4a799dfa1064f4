"""`rinf verify`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.options import AsJson, InputFile

if TYPE_CHECKING:
    from rinf_contracts.seals import SigningKey, Verification

_ONLY_INTEGRITY = (
    "Only integrity was shown: the file matches its seal, but anyone could have sealed it. To learn whether the "
    "register did, give --keys with the output of `rinf keys list --json`, or set RINF_URL."
)
_VERDICT_IN_FILE = "stated in the file; a seal of this age does not repeat it"


def verify(
    file: InputFile,
    keys: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, help="The keys that you trust: a saved GET /signing-keys."),
    ] = None,
    url: Annotated[
        str | None, typer.Option(envvar="RINF_URL", help="Without --keys: the register whose keys you trust.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Verify a sealed PDF, XLSX, JSON or ZIP file. The file never leaves this computer.

    Exit 0: the register issued it, and it is unchanged; 1: that was not shown; 2: wrong call.
    """
    from rinf_cli.admin.backup.file import is_backup
    from rinf_contracts import seals

    if is_backup(file):
        terminal.fail(f"{file} is a backup, not a sealed file. Use `rinf verify-backup`.")
    content = _read(file)
    result = seals.verify(content, _load_keys(keys) if keys else [])
    source = str(keys) if keys else None
    if result.outcome is seals.Outcome.UNKNOWN_KEY and keys is None:
        if url and (fetched := _fetch_keys(url)) is not None:
            result, source = seals.verify(content, fetched), url
        else:
            result.message = _ONLY_INTEGRITY
    if as_json:
        typer.echo(result.model_dump_json(indent=2))
    else:
        _print(result, source)
    raise typer.Exit(0 if result.valid else 1)


def _read(file: Path) -> bytes:
    from rinf_contracts.limits import in_words
    from rinf_contracts.seals import FILE_BYTES

    try:
        with file.open("rb") as opened:
            content = opened.read(FILE_BYTES + 1)
    except OSError as error:
        terminal.fail(f"{file} cannot be read: {error.strerror}.", code=2)
    if len(content) > FILE_BYTES:
        terminal.fail(f"{file} is larger than {in_words(FILE_BYTES)}, which no sealed file is.")
    return content


def _parse_keys(content: bytes) -> list["SigningKey"]:
    from pydantic import TypeAdapter

    from rinf_contracts.seals import SigningKey

    listed = json.loads(content)
    return TypeAdapter(list[SigningKey]).validate_python(
        listed.get("items") if isinstance(listed, dict) else listed
    )


def _load_keys(file: Path) -> list["SigningKey"]:
    try:
        return _parse_keys(file.read_bytes())
    except (ValueError, OSError, RecursionError):
        terminal.fail(f"{file} is no list of signing keys. Save one with `rinf keys list --json`.", code=2)


def _fetch_keys(url: str) -> list["SigningKey"] | None:
    from rinf_cli.client import Client, RegisterError

    try:
        with Client(url) as register:
            return _parse_keys(register.request("GET", "/signing-keys", params={"limit": 10_000}).content)
    except (RegisterError, ValueError) as error:
        cause = error if isinstance(error, RegisterError) else f"{url} does not answer like a register."
        typer.echo(terminal.sanitise(f"The keys could not be fetched. {cause}"), err=True)
        return None


def _print(result: "Verification", source: str | None) -> None:
    word, colour = ("Authentic.", typer.colors.GREEN) if result.valid else ("NOT verified.", typer.colors.RED)
    typer.echo(f"{typer.style(word, fg=colour, bold=True)} {result.message}")
    facts: dict[str, object] = {}
    if statement := result.statement:
        facts = {
            "Export": f"{statement.id} ({statement.kind})",
            "Title": statement.title,
            "Verdict": statement.verdict or (_VERDICT_IN_FILE if statement.kind == "check" else None),
            "Signed off by": statement.signed_off_by,
            "Issued at": statement.issued_at.isoformat(),
            "Datasets": ", ".join(
                f"{name} version {number}" for name, number in statement.dataset_versions.items()
            ),
        }
    for name, value in (facts | {"Key fingerprint": result.fingerprint, "Trusted keys": source}).items():
        if value:
            typer.echo(f"  {name:<16} {terminal.sanitise(value)}")
