import re
import shutil

import pytest

from tests.e2e.docs.runner import run_examples
from tests.harness.doc_pages import PAGES, Page, name_of


@pytest.mark.parametrize("page", [page for page in PAGES if page.examples], ids=name_of)
def test_the_examples_of_a_page_run(page, demo, tmp_path):
    code = "\n".join(block.code for block in page.examples)
    if endless := re.search(r"^\s*(rinf (up|serve)|make|docker)\b", code, re.MULTILINE):
        pytest.fail(f"Mark the block with `{endless[1]}` as console: see docs/contributors/index.md")
    for program in ("curl", "jq"):
        if re.search(rf"\b{program}\b", code) and not shutil.which(program):
            pytest.skip(f"Needs {program}")
    run_examples(page, tmp_path, {"RINF_URL": demo.url, "RINF_TOKEN": demo.token})


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_no_example_escapes_the_runner_under_another_name(page):
    assert [block for block in page.blocks if block.language in {"bash", "shell", "zsh", "py"}] == []


def test_blocks_share_a_shell_and_the_one_that_fails_is_named(tmp_path):
    blocks = [
        ("sh", "export ADDRESS=http://127.0.0.1:8000"),
        ("console", "false"),
        ("python", "import os; assert os.environ['ADDRESS'] == 'rewritten'"),
        ("sh", "false | cat"),
        ("sh", "true"),
    ]
    path = tmp_path / "page.md"
    path.write_text("".join(f"```{language}\n{code}\n```\n" for language, code in blocks))
    with pytest.raises(AssertionError, match=r"page\.md:10 failed"):
        run_examples(Page(path), tmp_path, {"RINF_URL": "rewritten"})
