"""`rinf status`."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any
from urllib.parse import quote

import typer

from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions
from rinf_cli.terminal import SEVERITY_COLOURS, sanitise

_BAR_WIDTH = 30
_LISTED = 10


def status(
    trace: Annotated[
        str | None, typer.Option(metavar="ID", help="Show one trace, by its id or its submission's.")
    ] = None,
    *,
    api: ApiOptions,
) -> None:
    """Show services, consumers, holdups, failed deliveries and recent traces. Exits with 1 unless all is healthy."""
    with connect(api.url, api.token) as register:
        if trace:
            found = register.get(f"/operations/traces/{quote(trace, safe='')}")
            return show(found, api.as_json, "") if api.as_json else _print_waterfall(found)
        state = register.get("/operations/status")
        state["traces"] = register.get("/operations/traces", limit=_LISTED)["items"]
        failed = (
            register.get("/deliveries", status="failed", limit=_LISTED) if state["deliveries_failed"] else {}
        )
        state["failed_deliveries"] = failed.get("items", [])
    if api.as_json:
        show(state, api.as_json, "")
    else:
        _print_status(state)
    raise typer.Exit(0 if state["healthy"] else 1)


def _print_status(state: Mapping[str, Any]) -> None:
    typer.echo("The register is healthy." if state["healthy"] else "The register needs attention.")
    for consumer in state["consumers"]:
        for holdup in consumer.get("holdups", ()):
            _print_holdup(consumer["name"], holdup)
    for problem in state.get("topic_problems", ()):
        heading = sanitise("Kafka {severity}: {topic}, {check}".format(**problem))
        typer.secho(f"\n{heading}", fg=SEVERITY_COLOURS.get(problem["severity"]), bold=True)
        typer.echo(f"  {sanitise(problem['message'])}")
    _print_table("Services", state["services"], "name", "status", "outbox_pending", "problem")
    columns = "name", "service", "healthy", "lag", "oldest_pending_seconds", "problem"
    _print_table("Consumers", state["consumers"], *columns)
    failed = [each | {"error": _last_error(each)} for each in state["failed_deliveries"]]
    if (count := state["deliveries_failed"]) is None:
        typer.echo("\nFailed deliveries cannot be counted now.")
    else:
        _print_table(f"Failed deliveries: {count:,}", failed, "id", "channel", "error")
    traces = [each | {"started": each["started_at"][:19] + "Z"} for each in state["traces"]]
    _print_table("Recent traces", traces, "id", "started", "dataset", "duration_ms", "failed", "name")


def _print_holdup(consumer: str, holdup: Mapping[str, Any]) -> None:
    heading = f"{holdup['dataset'] or 'Everything'} is held up in {consumer} since {holdup['since'][:19]}Z"
    typer.secho(f"\n{sanitise(heading)}", fg=typer.colors.RED, bold=True)
    lines = {
        "Cause": f"{holdup['error']}: {holdup['cause']}",
        "Outlook": "It may pass by itself." if holdup["transient"] else "It will not pass by itself.",
        "Submission": holdup["submission"],
        "Record": holdup["record"],
        "Trace": holdup["trace_id"] and f"rinf status --trace {holdup['trace_id']}",
        "Runbook": "docs/operators/monitoring.md#datasetheldup",
    }
    for name, text in lines.items():
        if text:
            typer.echo(f"  {name:<11} {sanitise(text)}")


def _last_error(delivery: Mapping[str, Any]) -> str | None:
    return next((attempt["error"] for attempt in reversed(delivery["attempts"])), None)


def _print_table(title: str, rows: list[dict[str, Any]], *columns: str) -> None:
    typer.secho(f"\n{title}", bold=True)
    show_table([{name: _cell(row[name]) for name in columns} for row in rows], False, *columns)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.0f}" if isinstance(value, int | float) else value


def _print_waterfall(trace: Mapping[str, Any]) -> None:
    typer.secho(sanitise(f"{trace['name']}, {trace['duration_ms']:,.1f} ms, trace {trace['id']}"), bold=True)
    if trace["submission"]:
        typer.echo(f"Submission {sanitise(trace['submission'])}")
    began, scale = datetime.fromisoformat(trace["started_at"]), _BAR_WIDTH / (trace["duration_ms"] or 1)
    depths: dict[str, int] = {}
    for span in trace["spans"]:
        depth = depths[span["id"]] = depths.get(span["parent"], -1) + 1
        offset = (datetime.fromisoformat(span["started_at"]) - began).total_seconds() * 1000
        bar = " " * min(int(offset * scale), _BAR_WIDTH - 1) + "#" * max(1, int(span["duration_ms"] * scale))
        name = " " * depth + span["name"] + (f" (failed: {span['error']})" if span["error"] else "")
        typer.echo(
            sanitise(f"{span['service']:<10} |{bar:<{_BAR_WIDTH}}| {span['duration_ms']:>9,.1f} ms {name}")
        )
