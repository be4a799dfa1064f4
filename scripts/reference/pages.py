"""The generated pages. To add one, add its name and the function that gives its text."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from rinf_contracts.json_format import dataset_schema
from scripts.reference.commands import commands_page
from scripts.reference.endpoints import endpoints_page
from scripts.reference.parameters import parameters_page
from scripts.reference.rules import rules_page
from scripts.reference.settings import settings_page

FOLDER = Path(__file__).parents[2] / "docs" / "reference"


def _printed_by(command: str) -> str:
    return subprocess.check_output([sys.executable, "-m", "rinf_cli", command], encoding="utf-8")


PAGES: dict[str, Callable[[], str]] = {
    "openapi.json": lambda: _printed_by("openapi"),
    "asyncapi.json": lambda: _printed_by("asyncapi"),
    "dataset.schema.json": dataset_schema,
    "http.md": endpoints_page,
    "commands.md": commands_page,
    "parameters.md": parameters_page,
    "rules.md": rules_page,
    "settings.md": settings_page,
}
