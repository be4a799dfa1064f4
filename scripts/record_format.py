"""Records a small log, its database and the API's answers as a format that later releases must open.

Run `python -m scripts.record_format v1` in the checkout. It starts its own servers.
"""

import re
import tempfile
from pathlib import Path

import typer

from tests.e2e.formats.recording import FORMATS, record
from tests.e2e.formats.story import TOKEN, tell_story
from tests.harness.register import Register
from tests.harness.servers import running_servers


def main(version: str = typer.Argument("v1")) -> None:
    if not re.fullmatch(r"v\d+", version):
        raise typer.BadParameter("A format is named like v1.")
    with tempfile.TemporaryDirectory() as scratch, running_servers(Path(scratch)) as servers:
        with Register(servers, Path(scratch) / "register", env={"RINF_ADMIN_TOKEN": TOKEN}) as register:
            answers = tell_story(register.admin)
        record(register.env, answers, FORMATS / version)
    for file in sorted((FORMATS / version).iterdir()):
        typer.echo(f"{file.stat().st_size:>9,} bytes  {version}/{file.name}")


if __name__ == "__main__":
    typer.run(main)
