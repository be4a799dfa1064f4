"""Connects a command to the register, and prints its outcome for a person or a program."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING
from urllib.parse import quote

import typer

from rinf_cli import terminal

if TYPE_CHECKING:
    from rinf_cli.commands.lookup_client import LookupClient


@contextmanager
def connect(url: str, token: str | None) -> Iterator["LookupClient"]:
    """Yield a client. If a request fails, exit with its cause."""
    from rinf_cli.client import RegisterError
    from rinf_cli.commands.lookup_client import LookupClient

    try:
        with LookupClient(url, token) as client:
            yield client
    except RegisterError as error:
        terminal.fail("Set RINF_TOKEN to a valid token." if error.status == 401 else str(error))
    except UnicodeEncodeError:
        terminal.fail("An argument is not valid UTF-8. Check the terminal's encoding.")
    except json.JSONDecodeError:
        terminal.fail(f"{url} does not answer like a register. Check RINF_URL.")


def dataset_path(*segments: str) -> str:
    return "/datasets/" + "/".join(quote(segment, safe="") for segment in segments)


def show(data: object, as_json: bool, sentence: str) -> None:
    typer.echo(json.dumps(data, indent=2) if as_json else terminal.sanitise(sentence))


def show_secret(data: object, as_json: bool, secret: str, note: str) -> None:
    """Print the secret alone on standard output, for `$(rinf …)`, and the note on standard error."""
    typer.echo(terminal.sanitise(note), err=True)
    show(data, as_json, secret)


def show_table(items: Sequence[Mapping[str, object]], as_json: bool, *columns: str) -> None:
    if as_json or not items:
        show(items, as_json, "There are none.")
        return
    rows = [[column.replace("_", " ").upper() for column in columns]]
    rows += [[_cell(column, item.get(column)) for column in columns] for item in items]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        typer.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def _cell(column: str, value: object) -> str:
    if not value:
        return "-"
    if isinstance(value, list):
        return terminal.sanitise(", ".join(value))
    if column.endswith("_at"):
        return str(value)[:10]
    return "yes" if value is True else terminal.sanitise(value)
