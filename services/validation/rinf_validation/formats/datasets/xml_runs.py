"""Spares the XML parser the empty elements that make up nine tenths of a national file, most of them repeats.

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
_MOST_REMEMBERED = 50_000
_LONGEST_REMEMBERED = 500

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


class _Empty(NamedTuple):
    tag: Tag
    line_breaks: int


class Run(NamedTuple):
    tags: Sequence[Tag]
    line_breaks: Sequence[int]
    """From the start of each element to the start of the next."""


class _Empties(dict[str, _Empty | None]):
    """What the text between one `<` and the next says, if it is an empty element."""

    def __init__(self, excluded: Container[str]) -> None:
        self._excluded = excluded

    def __missing__(self, piece: str) -> _Empty | None:
        if len(piece) > _LONGEST_REMEMBERED:
            return None
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        self[piece] = empty = self._read(piece)
        return empty

    def _read(self, piece: str) -> _Empty | None:
        match = _EMPTY.fullmatch(piece)
        if not match or match[1] in self._excluded or "--" in piece:  # That could end a comment.
            return None
        attributes = _ATTRIBUTE.findall(match[2])
        if len(dict(attributes)) < len(attributes):
            return None
        return _Empty((match[1], *chain.from_iterable(attributes)), piece.count("\n"))


class Runs:
    """The runs of one file. Elements with an `excluded` name always go to the parser."""

    def __init__(self, excluded: Container[str]) -> None:
        self.placeholder = f"run-{secrets.token_hex(8)}"
        self._empties = _Empties(excluded)
        self._waiting: deque[tuple[int, Run]] = deque()
        self._numbers = count()
        self._tail = ""
        self._met_cdata = False

    def shorten(self, text: str, *, inside_root: bool) -> str:
        """The file's next block, with placeholders. After a CDATA section one could end up in its text."""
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

    def take(self, number: str) -> Run:
        """The run of a placeholder that the parser has met. Earlier ones that it passed over were commented out."""
        while True:
            waiting, run = self._waiting.popleft()
            if waiting == int(number):
                return run

    def _swap(self, pieces: list[str], empties: list[_Empty | None]) -> list[str]:
        number, text = next(self._numbers), "<".join(pieces)
        placeholder = f'{self.placeholder} n="{number}"/>'
        run = Run(*zip(*filter(None, empties), strict=True))
        if line_breaks := sum(run.line_breaks):
            placeholder += "\n" * line_breaks + " " * (len(text) - text.rfind("\n") - 1)
        elif len(placeholder) > len(text):
            return pieces
        else:
            placeholder = placeholder.ljust(len(text))
        self._waiting.append((number, run))
        return [placeholder]
