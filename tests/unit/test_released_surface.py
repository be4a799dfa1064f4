"""A program written against a release keeps working."""

import subprocess
import sys
from pathlib import Path

import pytest

from scripts.public_surface import public_surface
from tests.harness.paths import SHARED

RELEASED = set(Path(__file__).with_name("released_surface.txt").read_text(encoding="utf-8").splitlines())


def test_every_released_name_and_default_is_kept():
    kinds = {line.split()[0] for line in RELEASED}
    assert kinds == {"command", "event", "http", "migration", "python", "service", "setting", "topic"}
    assert sorted(RELEASED - public_surface()) == []


def test_a_removed_function_and_a_changed_default_are_noticed(monkeypatch):
    from rinf_cli import sample
    from rinf_contracts import documents

    monkeypatch.delattr(documents, "document_key")
    monkeypatch.setattr(sample, "generate", lambda size=600, seed=2, countries=None: [])
    gone = RELEASED - public_surface()
    assert "python rinf_contracts.documents.document_key" in gone
    assert any(line.startswith("python rinf_cli.sample.generate(") and "seed=1" in line for line in gone)


@pytest.mark.long
def test_the_separately_kept_list_of_released_names_agrees():
    folder = SHARED / "released"
    if not folder.is_dir():
        pytest.skip("The list is not in ../shared/released")
    with (folder / "surface.txt").open() as names:
        check = subprocess.run(
            [sys.executable, folder / "surface.py", "--check"], stdin=names, capture_output=True
        )
    assert check.returncode == 0, check.stdout + check.stderr
