"""Splits a query into tokens, without parsing it."""

import re
from typing import NamedTuple

from rinf_sparql.triples.names import PREFIXES

_TOKEN = re.compile(
    r"""
    (?P<comment>\#[^\r\n]*)
    | (?P<string>\"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
        | "(?:[^"\\\r\n]|\\.)*+" | '(?:[^'\\\r\n]|\\.)*+')
    | (?P<iri><[^<>"{}|^`\x00-\x20]*+>)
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


def iris_of(tokens: list[QueryToken]) -> dict[QueryToken, str]:
    """Map each token that names an IRI, in full or by a prefix, to that IRI in angle brackets."""
    prefixes, iris = dict(PREFIXES), {}
    for at, token in enumerate(tokens):
        prefix, colon, name = token.text.partition(":")
        if token.kind == "iri" and at > 1 and tokens[at - 2].key == "PREFIX":
            prefixes[tokens[at - 1].text.removesuffix(":")] = token.text[1:-1]
        elif token.kind == "iri":
            iris[token] = token.text
        elif token.kind == "word" and colon and prefix in prefixes and tokens[at - 1].key != "PREFIX":
            iris[token] = "<" + prefixes[prefix] + name.replace("\\", "") + ">"
    return iris
