"""Prints what `rinf verify-backup` found."""

import msgspec
import typer

from rinf_cli import terminal
from rinf_cli.admin.backup.comparison import Comparison
from rinf_cli.admin.backup.inventory import Inventory


def print_json(inventory: Inventory, comparison: Comparison | None) -> None:
    report = msgspec.json.encode({**msgspec.structs.asdict(inventory), "log": comparison})
    typer.echo(msgspec.json.format(report, indent=2))


def print_report(inventory: Inventory, comparison: Comparison | None) -> None:
    typer.secho("The backup is whole, and its checksums match.", fg=typer.colors.GREEN, bold=True)
    release = f"release {inventory.release}" if inventory.release else "an earlier release"
    facts = {
        "Taken": f"{inventory.taken_at:%Y-%m-%d %H:%M:%S} UTC, by {release}, in format {inventory.format}",
        "SHA-256": inventory.sha256,
        "Datasets": ", ".join(f"{name} version {number}" for name, number in inventory.datasets.items()),
        "Records": ", ".join(f"{topic} {count:,}" for topic, count in inventory.records.items()),
        "Rows": ", ".join(f"{schema} {sum(rows.values()):,}" for schema, rows in inventory.rows.items()),
        "Log": _in_words(comparison) if comparison else "not compared. --against-log does that",
    }
    for name, value in facts.items():
        typer.echo(f"  {name:<9} {terminal.sanitise(value or 'none')}")


def _in_words(comparison: Comparison) -> str:
    expired = f", has deleted {comparison.expired:,} older ones" if comparison.expired else ""
    return f"holds {comparison.same:,} of these records unchanged{expired}, and has {comparison.newer:,} newer ones"
