"""`rinf assess` and `rinf assessments`: an undertaking's own judgements of rows."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions, App, InputFile

if TYPE_CHECKING:
    from rinf_cli.client import Client

assessments = App(help="List, show, renew and withdraw your assessments.", no_args_is_help=True)

_Json = dict[str, Any]
_Id = Annotated[UUID, typer.Argument(metavar="ID", help="The assessment's id.")]
_Until = Annotated[str | None, typer.Option(help="The last day on which it holds, such as 2027-12-31.")]
_Evidence = Annotated[
    Path | None, typer.Option(exists=True, dir_okay=False, readable=True, help="A file to attach.")
]
_On = Annotated[str | None, typer.Option(help="The day whose data you judged.", show_default="today")]
_VEHICLE = typer.Option(help="The id of a saved vehicle or train, or the name of an example.")


@dataclass(frozen=True)
class ScopeOptions:
    dataset: Annotated[
        list[str] | None,
        typer.Option(help="A whole dataset, or that of the lines and points. May be repeated."),
    ] = None
    line: Annotated[list[str] | None, typer.Option(help="A line, with its points. May be repeated.")] = None
    point: Annotated[list[str] | None, typer.Option(help="A point's ID. May be repeated.")] = None
    start: Annotated[str | None, typer.Option("--from", help="Where a stretch starts: an ID or a name.")] = (
        None
    )
    end: Annotated[str | None, typer.Option("--to", help="Where it ends.")] = None
    via: Annotated[list[str] | None, typer.Option(help="A point that it passes. May be repeated.")] = None
    stop: Annotated[list[str] | None, typer.Option(help="A stop on it. May be repeated.")] = None
    avoid_incompatible: Annotated[
        bool, typer.Option("--avoid-incompatible", help="Take the best way that the train can run.")
    ] = False
    only_open: Annotated[
        bool, typer.Option("--only-open", help="Of the stretch, take only where the row is unknown.")
    ] = False
    everywhere: Annotated[bool, typer.Option("--everywhere", help="Every dataset.")] = False

    def body(self, on: str | None) -> _Json:
        scope: _Json = {"datasets": self.dataset, "lines": self.line, "points": self.point}
        if self.start and self.end:
            stretch = {"from": self.start, "to": self.end, "via": self.via or [], "stops": self.stop or []}
            scope["route"] = stretch | {
                "on": on,
                "avoid_incompatible": self.avoid_incompatible,
                "only_open": self.only_open,
            }
        elif self.start or self.end or self.via or self.stop or self.avoid_incompatible or self.only_open:
            terminal.fail("A stretch needs both --from and --to.", code=2)
        scope = {name: value for name, value in scope.items() if value}
        if bool(scope) == self.everywhere:
            terminal.fail(
                "Give --dataset, --line, --point, or --from and --to; or else --everywhere.", code=2
            )
        return scope or {"datasets": []}


def assess(
    row: Annotated[list[int], typer.Argument(metavar="ROW...", min=1, max=45, help="The checks' numbers.")],
    vehicle: Annotated[str, _VEHICLE],
    outcome: Annotated[str, typer.Option(help="compatible, restricted, incompatible or not_applicable.")],
    reason: Annotated[str, typer.Option(help="What you established, and from what.")],
    condition: Annotated[
        list[str] | None, typer.Option(help="With restricted: what to tell the driver. May be repeated.")
    ] = None,
    *,
    scope: ScopeOptions,
    on: _On = None,
    valid_until: _Until = None,
    evidence: _Evidence = None,
    api: ApiOptions,
) -> None:
    """Record your own judgement of a row of the route check. Several rows get one assessment each."""
    body: _Json = {"vehicle": vehicle, "scope": scope.body(on), "outcome": outcome, "reason": reason}
    body |= {"conditions": condition or [], "valid_until": valid_until, "on": on}
    content, recorded = _read_evidence(evidence), []
    with connect(api.url, api.token) as register:
        for number in dict.fromkeys(row):
            found = register.request("POST", "/assessments", json=body | {"row": number}).json()
            # Said at once, so that it is not lost if the evidence or a later row is refused.
            typer.echo(f"Recorded {found['id']}.", err=api.as_json)
            recorded.append(_attach(register, found["id"], evidence, content) if evidence else found)
            if not api.as_json:
                print_assessment(recorded[-1])
    if api.as_json:
        show(recorded[0] if len(row) == 1 else recorded, True, "")


@assessments.command("list")
def list_assessments(
    vehicle: Annotated[str | None, _VEHICLE] = None,
    row: Annotated[int | None, typer.Option(help="The check's number.")] = None,
    status: Annotated[
        str | None, typer.Option(help="active, lapsed or withdrawn.", show_default="all")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """List your organisation's assessments, newest first."""
    with connect(api.url, api.token) as register:
        found = register.list_all("/assessments", vehicle=vehicle, row=row, status=status)
    rows = found if api.as_json else [each | {"scope": each["scope"]["in_words"]} for each in found]
    show_table(rows, api.as_json, "id", "status", "vehicle_name", "row", "outcome", "valid_until", "scope")


@assessments.command("show")
def show_assessment(id: _Id, *, api: ApiOptions) -> None:
    """Show an assessment and, if it has lapsed, what changed."""
    with connect(api.url, api.token) as register:
        _report(register.get(f"/assessments/{id}"), api)


@assessments.command()
def renew(
    id: _Id,
    reason: Annotated[str | None, typer.Option(help="A new reason.", show_default="the old one")] = None,
    on: _On = None,
    valid_until: _Until = None,
    evidence: _Evidence = None,
    *,
    api: ApiOptions,
) -> None:
    """Make the same judgement again, on the present values and vehicle."""
    body = {"reason": reason, "on": on, "valid_until": valid_until, "keep_evidence": evidence is None}
    content = _read_evidence(evidence)
    with connect(api.url, api.token) as register:
        found = register.request("POST", f"/assessments/{id}/renewal", json=body).json()
        typer.echo(f"Renewed as {found['id']}.", err=api.as_json)
        _report(_attach(register, found["id"], evidence, content) if evidence else found, api)


@assessments.command()
def withdraw(id: _Id, *, api: ApiOptions) -> None:
    """Withdraw an assessment. It stays on record."""
    with connect(api.url, api.token) as register:
        register.request("DELETE", f"/assessments/{id}")
        _report(register.get(f"/assessments/{id}"), api)


@assessments.command()
def attach(id: _Id, file: InputFile, *, api: ApiOptions) -> None:
    """Attach the evidence to an assessment that has none."""
    content = _read_evidence(file)
    with connect(api.url, api.token) as register:
        _report(_attach(register, str(id), file, content), api)


@assessments.command("evidence")
def save_evidence(
    id: _Id,
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The file to write.")],
    *,
    api: ApiOptions,
) -> None:
    """Save an assessment's evidence."""
    with connect(api.url, api.token) as register:
        content = register.request("GET", f"/assessments/{id}/evidence").content
    terminal.write_output(output, content)
    show({"file": str(output), "size": len(content)}, api.as_json, f"Wrote {output}.")


def print_assessment(found: _Json) -> None:
    author, evidence = found["author"], found["evidence"]
    lines = [
        f"Row {found['row']}, {found['row_name']}: {found['outcome']} for {found['vehicle_name']} ({found['status']})",
        f"  Where: {found['scope']['in_words']}",
        f"  Reason: {found['reason']}",
        *(f"  Condition: {text}" for text in found["conditions"]),
        f"  By: {author['name'] or 'an erased user'}, {author['organisation']}, on {found['created_at'][:10]}",
        found["valid_until"] and f"  Last day: {found['valid_until']}",
        found["values_since"] and f"  It is of the values from {found['values_since']}.",
        found["values_change_on"] and f"  Other values are published from {found['values_change_on']}.",
        evidence and f"  Evidence: {evidence['name']}, SHA-256 {evidence['sha256']}",
        *(f"  Ended: {text}" for text in found["ended_because"]),
    ]
    for line in filter(None, lines):
        typer.echo(terminal.sanitise(line))


def _report(found: _Json, api: ApiOptions) -> None:
    if api.as_json:
        show(found, True, "")
    else:
        print_assessment(found)


def _read_evidence(file: Path | None) -> bytes:
    """Read it before anything is recorded, so that a bad file leaves nothing behind."""
    from rinf_contracts.limits import EVIDENCE_BYTES, in_words

    if file is None:
        return b""
    with file.open("rb") as opened:
        content = opened.read(EVIDENCE_BYTES + 1)
    if not 0 < len(content) <= EVIDENCE_BYTES:
        terminal.fail(f"{file} is {f'larger than {in_words(EVIDENCE_BYTES)}' if content else 'empty'}.")
    return content


def _attach(register: "Client", id: str, file: Path, content: bytes) -> _Json:
    found: _Json = register.request(
        "PUT",
        f"/assessments/{id}/evidence",
        params={"name": terminal.sanitise(file.name)[-200:]},
        headers={"Content-Type": "application/octet-stream"},
        content=content,
    ).json()
    return found
