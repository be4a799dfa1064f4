"""`rinf findings`: a dataset's findings as a work list."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, dataset_path, show, show_table
from rinf_cli.commands.managers.publishing.update import UpdateOptions, send_update
from rinf_cli.commands.options import ApiOptions, App, DatasetName, Token, Url
from rinf_cli.commands.sheet_download import SheetFile, save_sheet
from rinf_cli.services import DEFAULT_URL

if TYPE_CHECKING:
    from rinf_cli.commands.lookup_client import LookupClient

findings = App(
    help="Work a dataset's findings down: list, assign, accept and mend them.", no_args_is_help=True
)


class _Status(StrEnum):
    OPEN = "open"
    ACCEPTED = "accepted"
    ALL = "all"


Status = Annotated[_Status, typer.Option(help="Keep to findings in this state.")]
_USER = "A name, an id, me or nobody."


@dataclass(frozen=True)
class Chosen:
    dataset: DatasetName
    finding: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="This finding. May be repeated.")
    ] = None
    group: Annotated[str | None, typer.Option(metavar="ID", help="The findings of this group.")] = None
    rule: Annotated[str | None, typer.Option(help="The findings of this rule.")] = None
    harm: Annotated[
        list[str] | None, typer.Option(help="breaking, wrong, overdue or harmless. May be repeated.")
    ] = None
    line: Annotated[str | None, typer.Option(help="The findings on the sections of this line.")] = None
    point: Annotated[str | None, typer.Option(help="The findings of this operational point.")] = None
    assignee: Annotated[str | None, typer.Option(metavar="USER", help=f"Their findings. {_USER}")] = None

    def path(self, *rest: str) -> str:
        return dataset_path(self.dataset, "work-list", *rest)

    def query(self, register: "LookupClient") -> dict[str, Any]:
        given = vars(self) | {
            "dataset": None,
            "assignee": self.assignee and self.user(register, self.assignee),
        }
        return {name: value for name, value in given.items() if value is not None}

    def user(self, register: "LookupClient", named: str) -> str:
        if named in ("me", "nobody"):
            return named
        users = register.list_all(self.path("assignees"))
        ids = [str(each["id"]) for each in users if named.casefold() in (each["id"], each["name"].casefold())]
        if len(ids) != 1:
            choices = ", ".join(f"{each['name']} ({each['id']})" for each in users)
            terminal.fail(
                f"{named!r} names {len(ids) or 'no'} managers of {self.dataset}. Choose from: {choices}."
            )
        return ids[0]


@findings.command()
def groups(chosen: Chosen, status: Status = _Status.OPEN, *, api: ApiOptions) -> None:
    """List the findings by cause, the most harmful first. The harmless take one line, unless you ask for them."""
    with connect(api.url, api.token) as register:
        found = register.list_all(chosen.path("groups"), **chosen.query(register), status=status.value)
    if api.as_json or not found:
        show(found, api.as_json, "There are none.")
        return
    is_asked_for = chosen.harm or chosen.rule or chosen.group or chosen.finding
    folded = [] if is_asked_for else [each for each in found if each["harm"] == "harmless"]
    for group in found[: len(found) - len(folded)]:
        counts = ", ".join(f"{group[name]:,} {name}" for name in ("assigned", "accepted") if group[name])
        heading = f"{group['id']}  {group['rule']} ({group['count']:,}): {terminal.HARM_WORDS[group['harm']]}"
        typer.secho(heading + (counts and f"; {counts}"), bold=True)
        typer.echo(f"  {terminal.sanitise(group['message'])}")
        if group["mend"]:
            typer.echo(
                f"  {group['mend']}: rinf findings mend --dataset {chosen.dataset} --group {group['id']}"
            )
    if folded:
        line = terminal.harmless_line((each["rule"], each["count"]) for each in folded)
        typer.echo(f"{line} --harm harmless lists them.")


@findings.command("list")
def list_findings(
    chosen: Chosen,
    status: Status = _Status.OPEN,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="How many to print.")] = 50,
    *,
    api: ApiOptions,
) -> None:
    """List the findings one by one, each with its id and the link to its element."""
    with connect(api.url, api.token) as register:
        page = register.get(chosen.path(), **chosen.query(register), status=status.value, limit=limit)
    if api.as_json or not page["items"]:
        show(page["items"], api.as_json, "There are none.")
        return
    group = None
    for item in page["items"]:
        if group != (group := item["group"]):
            typer.secho(f"{item['rule']}: {terminal.sanitise(item['message'])}", bold=True)
        link = item["link"] and register.url + item["link"]
        typer.echo(f"  {item['id']}  {terminal.sanitise(terminal.finding_place(item))}")
        for note in filter(None, (*_marks(item), link)):
            typer.echo(f"    {terminal.sanitise(note)}")
    if more := page["total"] - len(page["items"]):
        typer.echo(f"{more:,} more. Narrow the list, or raise --limit.")


def _marks(item: dict[str, Any]) -> list[str]:
    marks = [f"Assigned to {item['assignee']['name'] or 'a former user'}"] if item["assignee"] else []
    if accepted := item["acceptance"]:
        state = "Accepted" if item["status"] == "accepted" else "Open again. It was accepted"
        marks.append(f"{state} until {accepted['until']}: {accepted['reason']}")
    return marks


@findings.command()
def assign(
    chosen: Chosen, to: Annotated[str, typer.Option(metavar="USER", help=_USER)], *, api: ApiOptions
) -> None:
    """Assign findings to one of the dataset's managers."""
    with connect(api.url, api.token) as register:
        user = None if to == "nobody" else chosen.user(register, to)
        body = chosen.query(register) | {"to": user}
        done = register.request("POST", chosen.path("assignments"), json=body).json()
    show(done, api.as_json, f"Assigned {_count(done)} to {'you' if to == 'me' else to}.")


@findings.command()
def accept(
    chosen: Chosen,
    reason: Annotated[str, typer.Option(help="Why they can stay. Only the dataset's managers see it.")],
    until: Annotated[datetime, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The last day.")],
    *,
    api: ApiOptions,
) -> None:
    """Accept findings for a time. They are open again after it."""
    day = until.date().isoformat()
    with connect(api.url, api.token) as register:
        done = register.send(
            "POST", chosen.path("acceptances"), **chosen.query(register), reason=reason, until=day
        )
    show(done, api.as_json, f"Accepted {_count(done)} until {day}.")


@findings.command()
def reopen(chosen: Chosen, *, api: ApiOptions) -> None:
    """End the acceptance of findings now."""
    with connect(api.url, api.token) as register:
        done = register.send("POST", chosen.path("reopenings"), **chosen.query(register))
    show(done, api.as_json, f"Reopened {_count(done)}.")


def _count(done: dict[str, Any]) -> str:
    return f"{done['findings']:,} finding{'' if done['findings'] == 1 else 's'}"


@findings.command()
def trend(
    dataset: DatasetName,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="How many versions to print.")] = 20,
    *,
    api: ApiOptions,
) -> None:
    """Count each version's findings, and those that are new and mended."""
    with connect(api.url, api.token) as register:
        versions = register.get(dataset_path(dataset, "findings", "trend"), limit=limit)["items"]
    counted = ("findings", "new", "mended", *terminal.HARM_WORDS)
    rows = [each | {harm: own["findings"] for harm, own in each["harms"].items()} for each in versions]
    for row in rows:
        row |= {name: "unknown" if row[name] is None else f"{row[name]:,}" for name in counted}
    show_table(versions if api.as_json else rows, api.as_json, "version", "published_at", *counted)


@findings.command()
def sheet(chosen: Chosen, output: SheetFile, url: Url = DEFAULT_URL, token: Token = None) -> None:
    """Save the values that open findings are about as a sheet, to edit and send back with `rinf update`."""
    with connect(url, token) as register:
        query = chosen.query(register)
    save_sheet(url, token, chosen.path("sheet"), query, output)
    typer.echo(f"Wrote {output}. Edit the column 'value', then send it with `rinf update`.")


@findings.command()
def mend(chosen: Chosen, *, api: ApiOptions) -> None:
    """Send the mechanical mend of open findings as a dry run. Review it, then publish it with `rinf publish`."""
    with connect(api.url, api.token) as register:
        update = register.get(chosen.path("mend"), **chosen.query(register))
    send_update(update, chosen.dataset, UpdateOptions(dry_run=True), api)
