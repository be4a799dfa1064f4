"""Runs a page's examples as a reader who types them into one terminal would."""

import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from rinf_cli.services import DEFAULT_URL
from tests.harness.doc_pages import WITH_REAL_FILES, Block, Page


def run_examples(
    page: Page, folder: Path, variables: Mapping[str, str], *, real_files: Mapping[str, Path] | None = None
) -> None:
    """Run the examples, or with `real_files`, by the names that the page gives them, those that need such files."""
    script, output, workplace = folder / "examples.sh", folder / "output", folder / "reader"
    workplace.mkdir()
    for name, path in (real_files or {}).items():
        (workplace / name).symlink_to(path)
    blocks = (
        [each for each in page.blocks if each.language == WITH_REAL_FILES] if real_files else page.examples
    )
    steps = "\n".join(_step(page, block) for block in blocks)
    script.write_text(steps.replace(DEFAULT_URL, variables["RINF_URL"]), encoding="utf-8")
    with output.open("wb") as sink:
        shell = subprocess.Popen(
            ["bash", "-euo", "pipefail", script],
            cwd=workplace,
            env=_environment(variables),
            stdin=subprocess.DEVNULL,
            stdout=sink,
            stderr=sink,
            start_new_session=True,
        )
    try:
        shell.wait(240)
    except subprocess.TimeoutExpired:
        pass
    finally:
        # An example may have left something running in the background.
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    last_block = output.read_text(errors="replace").rpartition("\n>>> ")[2]
    place, _, printed = last_block.partition("\n")
    assert shell.wait() == 0, f"The example at {place} failed or did not end:\n{printed[-4000:]}"


def _step(page: Page, block: Block) -> str:
    code = f"python -c {shlex.quote(block.code)}" if block.language == "python" else block.code
    return f"printf '\\n>>> %s\\n' {shlex.quote(f'{page.path.name}:{block.line}')}\n{code}"


def _environment(variables: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RINF_")}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {**inherited, **variables, "PATH": path, "no_proxy": "127.0.0.1"}
