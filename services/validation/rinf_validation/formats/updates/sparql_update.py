"""Reads the DELETE DATA and INSERT DATA of SPARQL Update. Nothing is run: the blocks are read as Turtle."""

import re
from collections.abc import Iterator

from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.source import TripleEdit
from rinf_validation.formats.updates.triples import TurtleParser

_IRI = r'<[^<>"\s]*>'
_GAP = r"(?:\s|#[^\r\n]*)*+"
_DECLARATION = rf"@?PREFIX\s*+(?P<prefix>[^\s:]*:)\s*{_IRI}|@?BASE\s*{_IRI}"
_TEXT = r'''"""(?:[^"\\]|\\.|"(?!""))*+"""|"(?:[^"\\\n]|\\.)*+"'''
_BETWEEN = re.compile(rf"(?:[\s;]+|#[^\r\n]*|(?P<declaration>{_DECLARATION})(?:\s*\.)?)", re.IGNORECASE)
_OPENING = re.compile(rf"(INSERT|DELETE){_GAP}DATA{_GAP}\{{", re.IGNORECASE)
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\r\n]*)|{_TEXT}|{_TEXT.replace('"', "'")}|{_IRI}|\\."""
    rf"""|(?P<graph>(?<![\w:-])GRAPH{_GAP}(?:{_IRI}|[^\s{{]{{1,200}}+){_GAP}\{{)|(?P<end>\}}(?:\s*\.)?)|[\w:-]+|\S""",
    re.IGNORECASE | re.DOTALL,
)
_START = re.compile(
    rf"(?:{_GAP}(?:{_DECLARATION})(?:\s*\.)?)*+{_GAP}"
    rf"(?:(?:INSERT|DELETE){_GAP}(?:DATA|WHERE|\{{)"
    r"|(?:WITH|LOAD|CLEAR|DROP|CREATE|COPY|MOVE|ADD)\s+(?:<|SILENT|GRAPH|DEFAULT|NAMED|ALL)"
    r"|(?:SELECT|CONSTRUCT)\s*(?:[?*{(]|DISTINCT))",
    re.IGNORECASE,
)


def is_sparql(start: str) -> bool:
    return bool(_START.match(start))


def read_sparql_update(text: str) -> Iterator[TripleEdit]:
    parser = TurtleParser()
    at, line = 0, 1
    while at < len(text):
        if between := _BETWEEN.match(text, at):
            end = between.end()
            if declared := between["declaration"]:
                parser.declare(between["prefix"] or "", " ".join(declared.lstrip("@").split()), line)
        elif opening := _OPENING.match(text, at):
            first_line = line + opening[0].count("\n")
            turtle, end = _read_block(text, opening.end(), first_line)
            adds = opening[1].upper() == "INSERT"
            yield from parser.parse(turtle, adds, first_line)
        else:
            raise UnreadableError(
                f"{' '.join(text[at : at + 30].split())!r} cannot be used here. Of SPARQL, an update holds only "
                "DELETE DATA { } and INSERT DATA { }: write out each triple, with no variable and no WHERE.",
                line=line,
            )
        line += text.count("\n", at, end)
        at = end


def _read_block(text: str, at: int, line: int) -> tuple[str, int]:
    """Return a block as Turtle, and its end offset. GRAPH is dropped, since the request names the dataset."""
    pieces, depth, is_closed = [], 1, True
    for token in _TOKEN.finditer(text, at):
        if token.lastgroup in ("graph", "end"):
            pieces += [text[at : token.start()], " " if is_closed else " . ", "\n" * token[0].count("\n")]
            at, is_closed = token.end(), True
            depth += 1 if token.lastgroup == "graph" else -1
            if not depth:
                return "".join(pieces), at
        elif token.lastgroup != "comment":
            is_closed = token[0] == "."
    raise UnreadableError("The block that opens here is never closed. End it with }.", line=line)
