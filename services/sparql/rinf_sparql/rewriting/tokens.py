"""Splits a query into tokens, without parsing it, and edits it token by token."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple
from urllib.parse import urljoin

from rinf_sparql.triples.names import PREFIXES

_TOKEN = re.compile(
    r"""
    (?P<comment>\#[^\r\n]*)
    | (?P<string>\"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
        | "(?:[^"\\\r\n]|\\.)*+" | '(?:[^'\\\r\n]|\\.)*+')
    | (?P<iri><(?:\w+://|urn:)[^<>"{}|^`\x00-\x20]*+> | <\$\{\{\w+\}\}>
        | <[^<>"{}|^`()\x00-\x20]*+>)  # With no brackets, or `?a<2&&(?b>1)` would hold one.
    | (?P<variable>[?$]\w+)
    | (?P<word>[\w:@](?:[\w:%-]|\\.|\.(?=[\w:]))*+)
    | (?P<sign>[<>!]=|&&|\|\||\S)
    """,
    re.VERBOSE | re.DOTALL,
)


class QueryToken(NamedTuple):
    kind: str
    text: str
    start: int
    end: int

    @property
    def key(self) -> str:
        """The keyword in capitals, or the operator. Empty for any other token."""
        return self.text.upper() if self.kind in ("word", "sign") else ""


class TextEdit(NamedTuple):
    start: int
    end: int
    text: str


def tokenise(query: str) -> list[QueryToken]:
    found = (match for match in _TOKEN.finditer(query) if match.lastgroup != "comment")
    return [QueryToken(match.lastgroup or "", match[0], *match.span()) for match in found]


def blank(tokens: Iterable[QueryToken]) -> Iterator[TextEdit]:
    """Replace tokens with spaces, so that a syntax error is still reported where the user sees it."""
    return (replace(token, "") for token in tokens)


def replace(token: QueryToken, text: str) -> TextEdit:
    return TextEdit(token.start, token.end, text.ljust(len(token.text)))


def insert(position: int, text: str) -> TextEdit:
    return TextEdit(position, position, text)


class QueryText:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, tokenise(text)

    def key(self, at: int) -> str | None:
        """Return the key of the token at an index, or None beyond either end."""
        return self.tokens[at].key if 0 <= at < len(self.tokens) else None

    def where(self, *keys: str) -> list[int]:
        return [at for at, token in enumerate(self.tokens) if token.key in keys]

    def after(self, at: int) -> int:
        """Return the index that follows a token, or that follows the brackets which it opens."""
        return self._closing.get(at, at) + 1

    def siblings(self, at: int) -> Iterator[int]:
        """Yield the indexes from `at` to the end of its brackets, passing over what is nested deeper."""
        while self.key(at) not in (None, ")", "]", "}"):
            yield at
            at = self.after(at)

    def edited(self, edits: Iterable[TextEdit]) -> "QueryText":
        """Apply the edits. Insertions at one place keep their order, and an edit inside another is dropped."""
        pieces, done = [], 0
        for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
            if start >= done:
                pieces += [self.text[done:start], text]
                done = end
        return QueryText("".join([*pieces, self.text[done:]])) if pieces else self

    @cached_property
    def iris(self) -> dict[int, str]:
        """Map the index of each token that names an IRI, in full or by a prefix, to that IRI in angle brackets."""
        prefixes, base, iris = dict(PREFIXES), "", {}
        for at, token in enumerate(self.tokens):
            prefix, colon, name = token.text.partition(":")
            if token.kind == "iri":
                iri = urljoin(base, token.text[1:-1]) if not colon and "[" not in base + prefix else None
                iri = iri or token.text[1:-1]
                if self.key(at - 1) == "BASE":
                    base = iri
                elif self.key(at - 2) == "PREFIX":
                    prefixes[self.tokens[at - 1].text.removesuffix(":")] = iri
                else:
                    iris[at] = f"<{iri}>"
            elif token.kind == "word" and colon and prefix in prefixes and self.key(at - 1) != "PREFIX":
                iris[at] = "<" + prefixes[prefix] + name.replace("\\", "") + ">"
        return iris

    @cached_property
    def _closing(self) -> dict[int, int]:
        opened, closing = [], {}
        for at, token in enumerate(self.tokens):
            if token.key in ("(", "[", "{"):
                opened.append(at)
            elif token.key in (")", "]", "}") and opened:
                closing[opened.pop()] = at
        return closing
