"""The site cannot link to files outside docs/, so pages name them in code spans."""

import re

import pytest

from tests.harness.doc_pages import PAGES, ROOT, Page, name_of

PATH = re.compile(r"(?<![\w./-])(?:contracts|libs|services|cli|tests|web|deploy|scripts|bench)/[\w./*-]*")
# What a build writes is absent from a new clone.
BUILT = {line.strip("/") for line in (ROOT / ".gitignore").read_text(encoding="utf-8").splitlines()}


def missing_paths(page):
    paths = (path.rstrip("/") for span in page.code_spans for path in PATH.findall(span))
    return [path for path in paths if path not in BUILT and not any(ROOT.glob(path))]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_repository_path_in_a_code_span_exists(page):
    assert missing_paths(page) == []


def test_a_missing_path_is_found_inside_a_command_too(tmp_path):
    path = tmp_path / "page.md"
    path.write_text("`tests/unit/`, `libs/gone.py`, `pytest tests/gone -x` and `/api/v1/tests/1`")
    assert missing_paths(Page(path)) == ["libs/gone.py", "tests/gone"]
