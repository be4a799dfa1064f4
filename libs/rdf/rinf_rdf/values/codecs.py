"""The base class of codecs, each of which writes one kind of value as triples and reads it back."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from rinf_contracts.network import Attributes, Entry
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context
from rinf_rdf.terms import Node, Statement, Triple, literal, text_of

ECHO = "echo"
"""The role of a second property that says the same, such as `era:length` beside `era:lengthOfTunnel`."""


class Encoded(NamedTuple):
    statements: tuple[Statement, ...] = ()
    nodes: tuple[Node, ...] = ()


class Decoded(NamedTuple):
    """What one triple says of an entry: all of it, or the piece that `role` names."""

    text: str | None = None
    attributes: Attributes = ()
    role: str = ""
    source: Triple | None = None
    """The triple that was read, if its subject is not the part."""


class NodeReader:
    """Reads the nodes of a value, and remembers which of their triples it has used."""

    def __init__(self, graph: RdfGraph, point_id: Callable[[str], str | None]) -> None:
        self.graph = graph
        self.point_id = point_id
        self.used: dict[str, set[Statement]] = {}

    def take(self, subject: str | None, predicate: str) -> str | None:
        if subject is None or subject[0] == '"':
            return None
        used = self.used.setdefault(subject, set())
        value = next(iter(self.graph.objects(subject, predicate)), None)
        if value is not None:
            used.add((predicate, value))
        return value


class Codec:
    """Writes text as a plain literal. Every subclass falls back on that for a text that it cannot parse."""

    extra_predicates: Mapping[str, str] = {}
    """Further predicates that it reads, each with its role."""

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        text = entry.given
        if text is None:
            return Encoded()
        return self.write_text(predicate, text, context) or Encoded(((predicate, literal(text)),))

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        term = self.term(text)
        return Encoded(((predicate, term),)) if term else None

    def term(self, text: str) -> str | None:
        return None

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        text = self.text(term) if term[0] == '"' else self.node_text(term, reader)
        if text is not None:
            yield Decoded(text, role=self.extra_predicates.get(predicate, ""))

    def text(self, term: str) -> str | None:
        return text_of(term)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return None

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        """Return the entry with a piece added, or None if the piece does not belong to it."""
        return None
