"""Detects an RDF syntax from a file's first characters, and parses it without ever using the network."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, cast
from xml.parsers import expat

from pyoxigraph import RdfFormat, Triple, parse

from rinf_contracts import limits
from rinf_rdf.terms import OWN
from rinf_validation.formats.containers import HEAD_SIZE
from rinf_validation.formats.rdf_lines import LineCounter, Utf8Stream
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.text import blank_xml_declaration

_COMMENTS = re.compile(r"(?:\s++|#[^\r\n]*+)*+")
_TURTLE = re.compile(
    r"@(?:prefix|base|version)\b|(?i:prefix\s+[\w.-]*:|(?:base|graph)\s*<|version\s+\")|_:\w|\[\s*(?:\]\s*)?(?:a\s|<)"
    r"|<(?:[a-z][\w+.-]*://|urn:|#)[^<>\"]*>|<[^\s<>]*>\s+(?:a\s+)?<\w+://"
    r"|[\w-]*:[\w-]+\s+(?:a\s|[\w-]*:\w)"
)
_NODE = r"(?:<\w+:[^<>]*+>|_:\S++)"
_LINE = re.compile(
    rf'\s*+(?:{_NODE}\s*+<\w+:[^<>]*+>\s*+(?:{_NODE}|"(?:[^"\\]|\\.)*+"(?:\^\^<[^<>]*+>|@[\w-]++)?)'
    rf"\s*+(?P<graph>{_NODE})?\s*+\.)?\s*+(?:#.*)?"
)
_XML_ROOT = re.compile(r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)([^<>]*)")
_JSON_LD = re.compile(r'"@(?:context|graph|id)"\s*:')
_POSITION = re.compile(r"^Parser error (?:at|between) line [^:]*: ")
_MAX_ENTITY_LENGTH = 200
_MAX_TRIPLE_TERMS = 500
_MAX_DEPTH = 2 * limits.NESTING_DEPTH
_MAX_CONTEXT_TERMS = 2000
_TERM_KEYWORDS = {
    '"@id"',
    '"@type"',
    '"@container"',
    '"@language"',
    '"@reverse"',
    '"@protected"',
    '"@prefix"',
}
_JSON_TOKEN = re.compile(r'(?P<text>"(?:[^"\\]|\\.)*+"?)(?P<colon>\s*+:)?|[\[\]{}]')


def detect_syntax(start: str) -> RdfFormat | None:
    """Return the RDF syntax that the text starts in, or None if it is not RDF."""
    text = start[len(comments[0]) :] if (comments := _COMMENTS.match(start)) else start
    if _TURTLE.match(text):
        # TriG holds Turtle and N-Triples, so only N-Quads has to be told from it.
        lines = [_LINE.fullmatch(line) for line in text.split("\n")]
        has_quads = any(line and line["graph"] for line in lines)
        may_have_later = len(start) > HEAD_SIZE // 2 and len(lines) > 1 and all(lines[:-1])
        return RdfFormat.N_QUADS if (has_quads and lines[0]) or may_have_later else RdfFormat.TRIG
    if start.startswith(("{", "[")):
        return RdfFormat.JSON_LD if _JSON_LD.search(start) else None
    root = _XML_ROOT.search(re.sub(r"(?s)<!--.*?(?:-->|$)", "", start)) if start.startswith("<") else None
    is_rdf = root and root[1] != "RINFData" and (root[1] == "RDF" or "22-rdf-syntax-ns#" in root[2])
    return RdfFormat.RDF_XML if is_rdf else None


def parse_triples(
    syntax: RdfFormat, texts: Iterable[str], counter: LineCounter | None = None
) -> Iterator[Triple]:
    """Yield the triples of all the file's graphs, with `counter` at the line of each. Raises `UnreadableError`."""
    checker, counter = _XmlChecker(), counter or LineCounter()
    if syntax == RdfFormat.RDF_XML:
        texts = checker.lines(texts)
    elif syntax == RdfFormat.JSON_LD:
        texts = [_limit_json_ld("".join(texts))]
        counter.index_json_ld(texts[0])
    else:
        texts = limit_triple_terms(texts)
    stream = cast(IO[bytes], Utf8Stream(texts, counter))
    try:
        for quad in parse(stream, syntax, base_iri=f"{OWN}file/", rename_blank_nodes=True):
            counter.parsed(quad)
            yield quad.triple
    except SyntaxError as error:
        raise _malformed(syntax, error, error.lineno or checker.line) from error
    except MemoryError as error:
        raise term_too_long() from error


def term_too_long() -> OverLimitError:
    """Return the error for the parser's `MemoryError`, which it raises when a term outgrows its buffer."""
    return OverLimitError("One term of the file is too long. Look for a quote that is not closed.")


def _malformed(syntax: RdfFormat, error: SyntaxError, line: int | None) -> UnreadableError:
    cause = _POSITION.sub("", error.msg)[:300].rstrip(".")
    if syntax == RdfFormat.JSON_LD and "LoadDocumentCallback" in cause:
        return UnreadableError(
            "The JSON-LD names a context by its address, and the register fetches nothing. "
            "Write the context into the file."
        )
    name = {RdfFormat.TRIG: "Turtle", RdfFormat.N_QUADS: "N-Triples or N-Quads"}.get(syntax, syntax.name)
    where = (f" at line {line}" if line else "") + (f", column {error.offset}" if error.offset else "")
    return UnreadableError(f"The file is not valid {name}{where}: {cause}. Mend it there.", line=line)


def limit_triple_terms(texts: Iterable[str]) -> Iterator[str]:
    """Reject many triple terms: nested, they overflow the parser's stack, and the vocabulary has none."""
    count = 0
    for text in texts:
        count += text.count("<<(")
        if count > _MAX_TRIPLE_TERMS:
            raise OverLimitError(
                f"The file has more than the limit of {_MAX_TRIPLE_TERMS} triple terms, <<( )>>. Leave them out."
            )
        yield text


def _limit_json_ld(text: str) -> str:
    """Reject what would overflow the parser's stack: deep nesting, and terms that each refer to the next."""
    depth = terms = 0
    context_depth = None
    for token in _JSON_TOKEN.finditer(text):
        if not token["text"]:
            depth += 1 if token[0] in "[{" else -1
        elif token["colon"]:
            if context_depth is None or depth <= context_depth:
                context_depth, terms = depth if _key(token["text"]) == "@context" else None, 0
            else:
                terms += token["text"] not in _TERM_KEYWORDS
        if depth > _MAX_DEPTH:
            cause = f"is nested deeper than the limit of {_MAX_DEPTH} levels."
        elif terms > _MAX_CONTEXT_TERMS:
            cause = (
                f"has a context of more than the limit of {_MAX_CONTEXT_TERMS:,} terms. Keep those in use."
            )
        else:
            continue
        raise OverLimitError(f"The JSON-LD {cause}", line=text.count("\n", 0, token.start()) + 1)
    return text


def _key(quoted: str) -> str:
    if "\\" in quoted:
        with suppress(ValueError):  # The parser reports it.
            return str(json.loads(quoted))
    return quoted[1:-1]


class _XmlChecker:
    """Checks RDF/XML with expat: the RDF parser has no line numbers, expands any entity and accepts a cut file."""

    def __init__(self) -> None:
        self.line: int | None = None
        self._parser = expat.ParserCreate()
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartElementHandler = lambda name, attributes: self._nest(1)
        self._parser.EndElementHandler = lambda name: self._nest(-1)
        self._depth = 0

    def lines(self, texts: Iterable[str]) -> Iterator[str]:
        """Yield the text line by line, so that `line` is the RDF parser's position."""
        ended = 0
        for text in blank_xml_declaration(texts):
            self._check(text, final=False)
            for line in text.splitlines(keepends=True):
                self.line = ended + 1
                yield line
                ended += line.endswith("\n")
        self._check("", final=True)

    def _check(self, text: str, *, final: bool) -> None:
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            raise UnreadableError(
                f"The RDF/XML is not well-formed at line {error.lineno}, column {error.offset + 1}: "
                f"{expat.errors.messages[error.code]}. Check the tags and quotes there.",
                line=error.lineno,
            ) from error

    def _nest(self, step: int) -> None:
        self._depth += step
        if self._depth > _MAX_DEPTH:
            message = f"The RDF/XML is nested deeper than the limit of {_MAX_DEPTH} levels."
            raise OverLimitError(message, line=self._parser.CurrentLineNumber)

    def _entity(self, name: str, is_parameter: bool, value: str | None, *rest: str | None) -> None:
        if is_parameter or value is None or "&" in value or len(value) > _MAX_ENTITY_LENGTH:
            raise UnreadableError(
                f"The entity {name[:60]!r} is more than a short name for a namespace, and is not expanded. "
                "Write its value out.",
                line=self._parser.CurrentLineNumber,
            )
