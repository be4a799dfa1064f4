"""The site is built with Python-Markdown, which differs from the Markdown of a repository's viewer."""

import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from lxml import html
from markdown_it import MarkdownIt

from tests.harness.doc_pages import PAGES, ROOT, name_of

DOCS = ROOT / "docs"
SITE_PAGES = [page for page in PAGES if page.path.is_relative_to(DOCS)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    options = ["--quiet", "--no-directory-urls", "--site-dir", site]
    subprocess.run([sys.executable, "-m", "mkdocs", "build", *options], cwd=ROOT, check=True)
    return {page: html.parse(site / page.path.relative_to(DOCS).with_suffix(".html")) for page in SITE_PAGES}


def structure(document):
    return {tag: len(document.findall(f".//{tag}")) for tag in ("h2", "h3", "li", "pre", "table", "td")}


def test_each_page_has_the_same_lists_tables_and_code_blocks_in_both_dialects(built):
    for page, document in built.items():
        expected = MarkdownIt().enable("table").render(page.path.read_text(encoding="utf-8"))
        found = structure(document.find(".//article"))
        assert found == structure(html.document_fromstring(expected)), name_of(page)


def test_no_page_loads_anything_from_another_host(built):
    for page, document in built.items():
        addresses = document.xpath("//@src | //link/@href")
        assert [address for address in addresses if urlsplit(address).netloc] == [], name_of(page)
