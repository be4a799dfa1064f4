"""Speeds up XML parsing by skipping empty elements, which are nine tenths of a national file and mostly repeats.

A run of them is swapped for one placeholder, which ends on the same line and column. The parser still sees all
that surrounds it, so it alone decides whether the run is content, stands in a comment, or breaks the syntax.
"""

import re
import secrets
from collections import deque
from collections.abc import Container, Sequence
from itertools import chain, compress, count
from operator import not_
from typing import NamedTuple

Tag = tuple[str, ...]
"""An element's name, then its attributes' names and values in turn."""

_CDATA = "<![CDATA["
_MAX_CACHED = 50_000
_MAX_CACHED_LENGTH = 500

# An element counts only if it means just what it spells: no prefix, reference or character that XML changes.
_SPACE = r"(?:[ \t]|\r?\n)"
_NAME = r"(?!xmlns)[A-Za-z_][A-Za-z0-9_.-]*+"
_VALUE = r'[^"<>&\x00-\x1f\ud800-\udfff\ufffe\uffff]*+'
_EMPTY = re.compile(
    rf'({_NAME})((?:{_SPACE}++{_NAME}="{_VALUE}")*+){_SPACE}*+(?:/>|>{_SPACE}*+</\1>){_SPACE}*+'
)
_ATTRIBUTE = re.compile(r'([^\s=]+)="([^"]*)"')
_TAG_START = re.compile(r"<(?!/\w+Parameter>)")
"""Some programs give each parameter an end tag, which then stays with its start tag."""


class _EmptyTag(NamedTuple):
    tag: Tag
    line_breaks: int


class TagRun(NamedTuple):
    tags: Sequence[Tag]
    line_breaks: Sequence[int]
    """The line breaks from the start of each element to the start of the next."""


class _EmptyTagCache(dict[str, _EmptyTag | None]):
    """Parses and caches the text between one `<` and the next: an empty element, or else None."""

    def __init__(self, excluded: Container[str]) -> None:
        self._excluded = excluded

    def __missing__(self, piece: str) -> _EmptyTag | None:
        if len(piece) > _MAX_CACHED_LENGTH:
            return None
        if len(self) >= _MAX_CACHED:
            self.clear()
        self[piece] = empty = self._read(piece)
        return empty

    def _read(self, piece: str) -> _EmptyTag | None:
        match = _EMPTY.fullmatch(piece)
        if not match or match[1] in self._excluded or "--" in piece:  # That could end a comment.
            return None
        attributes = _ATTRIBUTE.findall(match[2])
        if len(dict(attributes)) < len(attributes):
            return None
        return _EmptyTag((match[1], *chain.from_iterable(attributes)), piece.count("\n"))


class RunCompressor:
    """Replaces the runs of one file by placeholders. Elements with an `excluded` name always go to the parser."""

    def __init__(self, excluded: Container[str]) -> None:
        self.placeholder = f"run-{secrets.token_hex(8)}"
        self._empties = _EmptyTagCache(excluded)
        self._waiting: deque[tuple[int, TagRun]] = deque()
        self._numbers = count()
        self._tail = ""
        self._met_cdata = False

    def shorten(self, text: str, *, inside_root: bool) -> str:
        """Return the next block with placeholders; unchanged after a CDATA section, where one could become text."""
        joined = self._tail + text
        self._met_cdata, self._tail = self._met_cdata or _CDATA in joined, joined[-len(_CDATA) :]
        if self._met_cdata or not inside_root:
            return text
        pieces = _TAG_START.split(text)
        # The first and the last piece may be parts of longer ones.
        empties = [None, *map(self._empties.__getitem__, pieces[1:-1]), None]
        kept: list[str] = []
        start = 0
        for other in compress(count(), map(not_, empties[: len(pieces)])):
            # The last of a run stays, because the white space after it may begin a text.
            if other - start > 2:
                kept += self._swap(pieces[start : other - 1], empties[start : other - 1])
                start = other - 1
            kept += pieces[start : other + 1]
            start = other + 1
        return "<".join(kept)

    def take(self, number: str) -> TagRun:
        """Return the run of a placeholder that the parser met. Earlier ones that it skipped were commented out."""
        while True:
            waiting, run = self._waiting.popleft()
            if waiting == int(number):
                return run

    def _swap(self, pieces: list[str], empties: list[_EmptyTag | None]) -> list[str]:
        number, text = next(self._numbers), "<".join(pieces)
        placeholder = f'{self.placeholder} n="{number}"/>'
        run = TagRun(*zip(*filter(None, empties), strict=True))
        if line_breaks := sum(run.line_breaks):
            placeholder += "\n" * line_breaks + " " * (len(text) - text.rfind("\n") - 1)
        elif len(placeholder) > len(text):
            return pieces
        else:
            placeholder = placeholder.ljust(len(text))
        self._waiting.append((number, run))
        return [placeholder]
