"""The Markdown pages, with their examples and links."""

import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

from tests.harness.paths import ROOT

RUN = {"sh", "python"}
WITH_REAL_FILES = 'sh title="With real files"'


@dataclass(frozen=True)
class Block:
    language: str
    line: int
    code: str


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._tokens = MarkdownIt().enable("table").parse(path.read_text(encoding="utf-8"))
        self._inline = [child for token in self._tokens for child in token.children or []]

    @property
    def blocks(self) -> list[Block]:
        fences = (token for token in self._tokens if token.type == "fence")
        return [Block(fence.info.strip(), fence.map[0] + 1, fence.content) for fence in fences]

    @property
    def examples(self) -> list[Block]:
        return [block for block in self.blocks if block.language in RUN]

    @property
    def links(self) -> list[str]:
        return [link for child in self._inline if (link := child.attrGet("href") or child.attrGet("src"))]

    @property
    def code_spans(self) -> list[str]:
        return [child.content for child in self._inline if child.type == "code_inline"]

    @property
    def anchors(self) -> set[str]:
        titles = (self._tokens[n + 1] for n, token in enumerate(self._tokens) if token.type == "heading_open")
        return {re.sub(r"[^\w\- ]", "", title.content.lower()).replace(" ", "-") for title in titles}


PAGES = [Page(path) for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]]


def name_of(page: Page) -> str:
    return str(page.path.relative_to(ROOT))
