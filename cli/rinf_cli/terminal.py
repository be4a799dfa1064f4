"""Prints outcomes and findings. Submitted text is never read as markup or as control codes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

_SHOWN_GROUPS = 15
_SHOWN_EXAMPLES = 3
SEVERITY_COLOURS = {"error": typer.colors.RED, "warning": typer.colors.YELLOW}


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
    for _, group in zip(range(_SHOWN_GROUPS), groups, strict=False):
        heading = typer.style(
            f"{group['severity']} {group['rule']}", fg=SEVERITY_COLOURS.get(group["severity"]), bold=True
        )
        typer.echo(f"\n{heading} ({group['count']:,})\n  {sanitise(group['message'])}")
        for example in group["examples"][:_SHOWN_EXAMPLES]:
            if place := _place(example):
                typer.echo(f"    {sanitise(place)}")
    if total > _SHOWN_GROUPS:
        typer.echo(f"\n{total - _SHOWN_GROUPS:,} more groups. {rest}")


def _place(example: Mapping[str, Any]) -> str:
    value = None if example.get("value") is None else repr(example["value"])
    pieces = (
        f"line {example['line']}" if example.get("line") else None,
        example.get("element"),
        " = ".join(filter(None, (example.get("parameter"), value))),
        example.get("detail"),
    )
    return ": ".join(filter(None, pieces))
