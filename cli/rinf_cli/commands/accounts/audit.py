"""`rinf audit`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions


def audit(
    action: Annotated[
        list[str] | None, typer.Option(help="Such as update or sign_in. May be repeated.")
    ] = None,
    subject: Annotated[str | None, typer.Option(help="A dataset's name, or an id.")] = None,
    since: Annotated[str | None, typer.Option(help="From this time or day on, in UTC.")] = None,
    until: Annotated[str | None, typer.Option(help="Before this time, or to the end of this day.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="How many entries to print.")] = 50,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", dir_okay=False, help="Write every match to this CSV file."),
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """List what your organisation's users did, newest first. An administrator gets the whole trail."""
    filters = {"action": action, "subject": subject, "since": since, "until": until}
    query = {name: value for name, value in filters.items() if value}
    with connect(api.url, api.token) as register:
        me = register.get("/me")
        path = "/audit" if me["role"] == "administrator" else f"/organisations/{me['organisation']}/audit"
        if output:
            terminal.write_output(
                output, register.request("GET", path, params={**query, "format": "csv"}).content
            )
            show({"file": str(output)}, api.as_json, f"Wrote {output}.")
            return
        page = register.get(path, limit=limit, **query)
    entries = page["items"]
    if not api.as_json:
        entries = [
            each
            | {
                "time": each["time"][:19].replace("T", " "),
                "who": each["user_name"] or (each["user"] and "An erased user"),
                "details": each["details"] and json.dumps(each["details"], ensure_ascii=False),
            }
            for each in entries
        ]
    show_table(entries, api.as_json, "time", "who", "action", "subject", "details")
    if page["next"]:
        typer.echo(f"These are the newest {limit:,} of {page['total']:,}. --output saves them all.", err=True)
