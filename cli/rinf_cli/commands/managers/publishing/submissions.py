"""`rinf submissions` and `rinf publish`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated
from uuid import UUID

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show_table
from rinf_cli.commands.options import ApiOptions, App, Propose

submissions = App(help="Past submissions, proposals and scheduled releases.", no_args_is_help=True)

Id = Annotated[UUID, typer.Argument(metavar="ID", help="The submission's id.")]
Remark = Annotated[str | None, typer.Option("--comment", help="For the dataset's managers.")]


@submissions.command("list")
def list_submissions(
    dataset: Annotated[str | None, typer.Option(help="Keep to this dataset.")] = None,
    pending: Annotated[
        bool, typer.Option("--pending", help="List what waits for approval or for its time, from anyone.")
    ] = False,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="List at most so many.")] = 50,
    *,
    api: ApiOptions,
) -> None:
    """List your organisation's submissions, newest first."""
    with connect(api.url, api.token) as register:
        page = register.get(
            "/pending-submissions" if pending else "/submissions", dataset=dataset, limit=limit
        )
    items = page["items"]
    if not api.as_json:
        items = [
            each
            | {"by": each.get("submitted_by", {}).get("name"), "due_at": each["options"].get("publish_at")}
            for each in items
        ]
    due = ["due_at"] if pending else []
    show_table(items, api.as_json, "id", "dataset", "kind", "status", "received_at", *due, "by", "comment")
    if rest := page["total"] - len(items):
        typer.echo(f"And {rest:,} more. Raise --limit to see them.", err=True)


@submissions.command()
def show(id: Id, api: ApiOptions) -> None:
    """Show a submission with its differences, findings and reviews, and its effect on watched routes."""
    from rinf_cli.commands.managers.publishing.outcome import fetch_outcome

    with connect(api.url, api.token) as register:
        fetch_outcome(register, str(id), differences=True).print(api.as_json)


@submissions.command()
def approve(id: Id, comment: Remark = None, *, api: ApiOptions) -> None:
    """Approve another user's proposal. Exits with 1 if it no longer passes its check."""
    _review(id, "approval", comment, api, expected=("published", "unchanged", "scheduled"))


@submissions.command("return")
def return_proposal(
    id: Id, comment: Annotated[str, typer.Option(help="What its sender should mend.")], api: ApiOptions
) -> None:
    """Return a proposal to its sender."""
    _review(id, "return", comment, api, expected=("returned",))


@submissions.command()
def comment(id: Id, text: Annotated[str, typer.Argument(help="The comment.")], api: ApiOptions) -> None:
    """Comment on a proposal or a scheduled release."""
    _review(id, "comments", text, api)


@submissions.command()
def cancel(id: Id, comment: Remark = None, *, api: ApiOptions) -> None:
    """Cancel a proposal or a scheduled release. Exits with 1 if it was published first."""
    _review(id, "cancellation", comment, api, expected=("cancelled",))


def _review(
    id: UUID, step: str, comment: str | None, api: ApiOptions, expected: tuple[str, ...] = ()
) -> None:
    from rinf_cli.commands.managers.publishing.outcome import fetch_outcome

    with connect(api.url, api.token) as register:
        register.send("POST", f"/submissions/{id}/{step}", comment=comment)
        outcome = fetch_outcome(register, str(id))
    outcome.print(api.as_json)
    if expected and outcome.status["status"] not in expected:
        raise typer.Exit(1)


def publish(
    id: Annotated[UUID, typer.Argument(metavar="ID", help="The dry run's id.")],
    propose: Propose = False,
    *,
    api: ApiOptions,
) -> None:
    """Publish a dry run as it was reviewed. Exits with 1 if the same values, or the policy, have changed since."""
    from rinf_cli.commands.managers.publishing.upload import send

    with TemporaryDirectory() as folder:
        with connect(api.url, api.token) as register:
            status = register.wait(str(id))
            if status["status"] != "checked" or status["kind"] == "layout":
                terminal.fail(f"Submission {id} is no dry run of a file or an update that passed its check.")
            file = Path(folder) / "file"
            file.write_bytes(register.request("GET", f"/submissions/{id}/file").content)
        options = (status["terms"] or {}) | status["options"]
        options |= {"dry_run": None, "base_version": status["version"] or 0}
        options["checked_under"] = status.get("checked_under")
        if propose:
            options["propose"] = True
        query = {name: str(value).lower() if value is False else value for name, value in options.items()}
        to = "updates" if status["kind"] == "update" else "submissions"
        send(file, status["dataset"], to, query, f"{'propose' if propose else 'publish'}-{id}", api)
