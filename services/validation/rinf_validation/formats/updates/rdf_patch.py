"""Reads RDF Patch: a row for each triple, which starts with A to add it or D to delete it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from pyoxigraph import RdfFormat, parse

from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.source import TripleEdit
from rinf_validation.formats.updates.triples import TripleCounter, TurtleParser

_START = re.compile(
    r"(?:\s|#[^\r\n]*)*+(?:[AD][ \t]+(?:<|[\w-]*:)|TX[ \t]*\.?\s|H[ \t]+\w+[ \t]+[<\"]|PA[ \t]+\S+[ \t]+[<\"])"
)
_ROW = re.compile(r"(?P<code>A|D|H|TX|TC|TA|PA|PD|@prefix|PREFIX)(?![\w:])\s*(?P<rest>.*)", re.DOTALL)
_PREFIX = re.compile(r'"?(?P<name>[^\s":]*):?"?\s*[<"](?P<iri>[^\s<>"]*)[>"]')
_BRACKETED_BLANK = re.compile(r'("(?:[^"\\]|\\.)*+"?)|<(_:[^<>\s]+)>')


def is_patch(start: str) -> bool:
    return bool(_START.match(re.sub(r"(?m)^(?:@prefix|PREFIX)\s.*\n", "", start)))


def read_patch(text: str) -> Iterator[TripleEdit]:
    parser, counter = TurtleParser(), TripleCounter()
    pending: list[TripleEdit] = []
    opened = None
    for line, written in enumerate(re.split(r"\r\n?|\n", text), 1):
        if not written.strip() or written.lstrip().startswith("#"):
            continue
        row = _ROW.match(written.strip())
        if row is None:
            raise UnreadableError(
                f"The row {written[:30]!r} is no RDF Patch. Write each triple on one row, after A or D.",
                line=line,
            )
        if row["code"] in ("A", "D"):
            pending += map(counter.count, _parse_row(row["rest"], row["code"] == "A", parser, line))
        elif row["code"] in ("PA", "@prefix", "PREFIX"):
            parser.declare(*_parse_prefix(row["rest"], line), line)
        elif row["code"] in ("TX", "TC", "TA"):
            if row["code"] != "TA":
                yield from pending
            pending, opened = [], line if row["code"] == "TX" else None
    if opened:
        raise UnreadableError(
            "The transaction that starts here never ends, so the file may be cut short. End it with TC.",
            line=opened,
        )
    yield from pending


def _parse_prefix(row: str, line: int) -> tuple[str, str]:
    if found := _PREFIX.match(row):
        return f"{found['name']}:", f"PREFIX {found['name']}: <{found['iri']}>"
    raise UnreadableError(
        'The prefix cannot be read. Write it like PA "era" "http://data.europa.eu/949/" .', line=line
    )


def _parse_row(row: str, adds: bool, parser: TurtleParser, line: int) -> Iterable[TripleEdit]:
    row = _BRACKETED_BLANK.sub(lambda found: found[1] or found[2], row)
    # A fourth term names a graph, which adds nothing to the request's dataset.
    with suppress(SyntaxError, MemoryError):
        return [TripleEdit(str(quad.triple), adds, line) for quad in parse(row, RdfFormat.N_QUADS)]
    return parser.parse(row, adds, line)
