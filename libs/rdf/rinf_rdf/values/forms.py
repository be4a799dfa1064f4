"""How one kind of value is written as triples, and read from them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from rinf_contracts.network import Attributes, Entry
from rinf_rdf.graph import Graph
from rinf_rdf.iris import Context
from rinf_rdf.terms import Node, Statement, Triple, literal, text_of

ECHO = "echo"
"""The role of a second property that says the same, such as `era:length` beside `era:lengthOfTunnel`."""


class Written(NamedTuple):
    statements: tuple[Statement, ...] = ()
    nodes: tuple[Node, ...] = ()


class Value(NamedTuple):
    """What one triple says of an entry: all of it, or the piece that `role` names."""

    text: str | None = None
    attributes: Attributes = ()
    role: str = ""
    source: Triple | None = None
    """Where it is not the part's own triple."""


class Visit:
    """Reads the nodes of a value, and remembers which of their triples it has used."""

    def __init__(self, graph: Graph, point_id: Callable[[str], str | None]) -> None:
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


class Form:
    """Text as a plain literal. Every other form falls back on it for a text that it cannot read."""

    also: Mapping[str, str] = {}
    """Further predicates that it reads, each with its role."""

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Written:
        text = entry.given
        if text is None:
            return Written()
        return self.write_text(predicate, text, context) or Written(((predicate, literal(text)),))

    def write_text(self, predicate: str, text: str, context: Context) -> Written | None:
        term = self.term(text)
        return Written(((predicate, term),)) if term else None

    def term(self, text: str) -> str | None:
        return None

    def read(self, predicate: str, term: str, visit: Visit) -> Iterator[Value]:
        text = self.text(term) if term[0] == '"' else self.node_text(term, visit)
        if text is not None:
            yield Value(text, role=self.also.get(predicate, ""))

    def text(self, term: str) -> str | None:
        return text_of(term)

    def node_text(self, term: str, visit: Visit) -> str | None:
        return None

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        """The entry with a piece added, or None if the piece does not belong to it."""
        return None
