"""`rinf versions` and `rinf quality`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.options import ApiOptions
from rinf_cli.commands.undertakings.routes import KnownAt, On

Dataset = Annotated[str, typer.Argument(help="The dataset's name.")]


def versions(
    dataset: Dataset,
    limit: Annotated[int, typer.Option(min=1, max=100, help="How many to list.")] = 25,
    known_at: KnownAt = None,
    *,
    api: ApiOptions,
) -> None:
    """List a dataset's newest versions. Its managers also see who made and who approved each."""
    with connect(api.url, api.token) as register:
        page = register.get(dataset_path(dataset, "versions"), limit=limit, known_at=known_at)
        found = page["items"]
        if found and not api.as_json:
            named = register.get("/organisation-names", id=sorted({each["organisation"] for each in found}))
            found = [_version_row(each, {o["id"]: o["name"] for o in named["items"]}) for each in found]
    people = ("made_by", "approved_by") if any(each.get("made_by") for each in found) else ()
    show_table(found, api.as_json, "version", "published", "kind", "organisation", *people, "comment")
    if page["next"]:
        typer.echo(f"These are the newest {limit} of {page['total']:,}.", err=True)


def _version_row(version: dict[str, Any], organisations: dict[str, str]) -> dict[str, object]:
    people = {
        column: person["name"] or "An erased user"
        for column, field in (("made_by", "submitted_by"), ("approved_by", "approved_by"))
        if (person := version.get(field))
    }
    return (
        version
        | people
        | {
            "published": version["published_at"][:19].replace("T", " "),
            "kind": "update" if version["submission_kind"] == "update" else "full file",
            "organisation": organisations.get(version["organisation"]),
        }
    )


def quality(
    dataset: Dataset,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", dir_okay=False, help="Save the whole report as this XLSX file."),
    ] = None,
    on: On = None,
    known_at: KnownAt = None,
    *,
    api: ApiOptions,
) -> None:
    """Sum up a published dataset's quality report, or save it as a workbook."""
    if output and output.suffix.lower() != ".xlsx":
        terminal.fail(f"{output} must end in .xlsx. For JSON, use --json.", code=2)
    path = dataset_path(dataset, "quality")
    with connect(api.url, api.token) as register:
        report = register.get(path, on=on, known_at=known_at)
        if output:
            query = {"format": "xlsx", "on": report["on"], **({"known_at": known_at} if known_at else {})}
            terminal.write_output(output, register.request("GET", path, params=query).content)
    findings = sum(each["count"] for each in report["findings"])
    sentences = (
        f"{dataset}, version {report['version']}, on {report['on']}.",
        report["validity"]["message"],
        f"Overdue values: {report['completeness']['overdue']:,}. Findings: {findings:,}.",
        f"Wrote {output}." if output else None,
    )
    show(report, api.as_json, " ".join(filter(None, sentences)))
