"""Sends a request for long work, and shows its progress on a terminal."""

import json

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from rinf_cli.client import Client, Json, RegisterError


def post_with_progress(register: Client, path: str, body: object, description: str) -> Json:
    """Return the result, or raise `RegisterError`."""
    console = Console(stderr=True)
    columns = (TextColumn(description), BarColumn(), TextColumn("{task.description}"), TimeElapsedColumn())
    with (
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        register.lines(path, method="POST", json=body, headers={"Accept": "application/x-ndjson"}) as lines,
    ):
        task = bar.add_task("", total=None)
        for line in map(json.loads, lines):
            if "result" in line:
                return dict(line["result"])
            if problem := line.get("problem"):
                raise RegisterError(problem["detail"], problem["status"], problem=problem)
            if (progress := line["progress"])["total"]:
                figures = "{done:,} of {total:,} {unit}".format(**progress)
                bar.update(task, completed=progress["done"], total=progress["total"], description=figures)
    raise RegisterError("The register broke off its answer. Try again.")
