"""Prints outcomes and findings. Submitted text is never read as markup or as control codes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

_SHOWN_GROUPS = 15
_SHOWN_EXAMPLES = 3
SEVERITY_COLOURS = {"error": typer.colors.RED, "warning": typer.colors.YELLOW}
HARM_WORDS = {
    "breaking": "breaks routes or checks",
    "wrong": "wrong",
    "overdue": "overdue",
    "harmless": "harmless",
}


def sanitise(text: object) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def fail(message: str, *, code: int = 1) -> NoReturn:
    typer.secho(f"Error: {sanitise(message)}", err=True, fg=typer.colors.RED)
    raise typer.Exit(code)


def write_output(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        fail(f"{path} cannot be written ({error.strerror}). Choose another file.")


def report_holdup(detail: str) -> None:
    typer.secho(f"{sanitise(detail)} You may stop waiting with Ctrl-C.", err=True, fg=typer.colors.YELLOW)


def print_counts(counts: Mapping[str, int]) -> None:
    typer.echo(
        "  " + ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count)
    )


def print_findings(groups: Iterable[Mapping[str, Any]], *, total: int, rest: str) -> None:
    """Print ranked groups, and the harmless ones in one line. `total` also counts those that are not given."""
    given = list(groups)
    harmful = [group for group in given if group.get("harm") != "harmless"]
    for group in harmful[:_SHOWN_GROUPS]:
        heading = typer.style(
            f"{group['severity']} {group['rule']}", fg=SEVERITY_COLOURS.get(group["severity"]), bold=True
        )
        harm = HARM_WORDS.get(group.get("harm", "")) if group["severity"] == "warning" else None
        typer.echo(f"\n{heading} ({group['count']:,}){f': {harm}' if harm else ''}")
        typer.echo(f"  {sanitise(group['message'])}")
        for example in group["examples"][:_SHOWN_EXAMPLES]:
            if place := finding_place(example):
                typer.echo(f"    {sanitise(place)}")
    lines = []
    if more := len(harmful[_SHOWN_GROUPS:]) + total - len(given):
        lines.append(f"{more:,} more group{'s' if more > 1 else ''}.")
    if harmless := [(each["rule"], each["count"]) for each in given if each.get("harm") == "harmless"]:
        lines.append(harmless_line(harmless))
    if lines:
        typer.echo("\n" + "\n".join(lines) + f" {rest}")


def harmless_line(counts: Iterable[tuple[str, int]]) -> str:
    """Sum up harmless groups, given as their rules and counts."""
    by_rule: Counter[str] = Counter()
    for rule, count in counts:
        by_rule[rule] += count
    return f"Harmless: {', '.join(f'{count:,} {rule}' for rule, count in by_rule.most_common())}."


def finding_place(example: Mapping[str, Any]) -> str:
    value = None if example.get("value") is None else repr(example["value"])
    pieces = (
        f"line {example['line']}" if example.get("line") else None,
        example.get("element"),
        " = ".join(filter(None, (example.get("parameter"), value))),
        example.get("detail"),
    )
    return ": ".join(filter(None, pieces))
