from functools import cache
from urllib.parse import unquote, urlsplit

import pytest

from tests.harness.doc_pages import PAGES, Page, name_of


@cache
def anchors_of(path):
    return Page(path).anchors


def leads_somewhere(page, link):
    parts = urlsplit(link)
    if parts.scheme:
        return True
    target = page.path.parent / unquote(parts.path) if parts.path else page.path
    if target.exists() and target.suffix == ".md" and parts.fragment:
        return unquote(parts.fragment) in anchors_of(target)
    return target.exists()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links_lead_to_a_file_and_a_heading(page):
    assert [link for link in page.links if not leads_somewhere(page, link)] == []
