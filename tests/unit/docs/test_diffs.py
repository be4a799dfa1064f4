"""The changes that the docs walk through still fit the code."""

import shutil
import subprocess

import pytest

from tests.harness.doc_pages import PAGES, ROOT

DIFFS = [block for page in PAGES for block in page.blocks if block.language == "diff"]


def applies(diff, *options):
    command = ["git", "apply", "--check", *options]
    return subprocess.run(command, input=diff, text=True, cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.skipif(not shutil.which("git"), reason="Needs git")
def test_every_diff_applies_or_has_been_applied_by_a_reader():
    assert DIFFS
    assert [each.line for each in DIFFS if not (applies(each.code) or applies(each.code, "--reverse"))] == []
