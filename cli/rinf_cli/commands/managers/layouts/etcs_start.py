"""`rinf etcs start`: gets a draft from a file or from the register, and prints its notes."""

from datetime import UTC, date, datetime

import typer

from rinf_cli import terminal
from rinf_cli.client import Client, RegisterError
from rinf_cli.commands.options import ApiOptions
from rinf_etcs.drafting.notes import DraftError, LayoutDraft
from rinf_etcs.drafting.railml import draft_from_railml
from rinf_etcs.drafting.selection import Selection

_HEADINGS = {"assumed": "Assumed", "to_fill_in": "Still to fill in", "not_taken": "Not taken"}
_SHOWN = 3


def draft_from_file(content: bytes, selection: Selection, on: date | None) -> LayoutDraft:
    return draft_from_railml(content, selection, on or datetime.now(UTC).date())


def draft_from_register(dataset: str, selection: Selection, on: date | None, api: ApiOptions) -> LayoutDraft:
    query = {
        "point": list(selection.points),
        "line": selection.line,
        "from": selection.start,
        "to": selection.end,
    }
    try:
        with Client(api.url, api.token) as client:
            return LayoutDraft.model_validate(client.get(f"/datasets/{dataset}/layout-draft", on=on, **query))
    except RegisterError as error:
        raise DraftError(str(error)) from error


def print_notes(draft: LayoutDraft) -> None:
    for kind, heading in _HEADINGS.items():
        notes = [note for note in draft.notes if note.kind == kind]
        if notes:
            typer.secho(heading, err=True, bold=True)
        for note in notes:
            typer.echo(terminal.sanitise(f"  {note.message}"), err=True)
            if note.objects:
                more = f"; and {note.count - _SHOWN:,} more" if note.count > _SHOWN else ""
                typer.secho(
                    terminal.sanitise(f"    {'; '.join(note.objects[:_SHOWN])}{more}"), err=True, dim=True
                )
